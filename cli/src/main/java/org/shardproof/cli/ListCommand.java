package org.shardproof.cli;

import java.util.List;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

    @Override
    public void run() {
        try (Session session = new Session(main.network())) {
            List<Storage.Entry> entries = session.storage().list(remote);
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
