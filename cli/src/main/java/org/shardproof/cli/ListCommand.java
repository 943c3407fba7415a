package org.shardproof.cli;

import java.util.List;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "ls", description = "List a stored directory.")
final class ListCommand implements Runnable {
    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A directory or a file (default /).")
    private String remote;

    @Mixin
    private Source source;

    @Option(
            names = {"-R", "--recursive"},
            description = "List all that lies deeper too.")
    private boolean recursive;

    @Override
    public void run() {
        try (Session session = main.session()) {
            Storage storage = source.open(session);
            List<Storage.Entry> entries = recursive ? storage.listAll(remote) : storage.list(remote);
            output.result(
                    entries,
                    entries.stream()
                            .map(entry -> "%10s  %s%s"
                                    .formatted(
                                            Figures.bytes(entry.size()),
                                            entry.name(),
                                            entry.type() == Storage.Type.DIRECTORY ? "/" : ""))
                            .toList());
        }
    }
}
