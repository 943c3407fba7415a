package org.shardproof.cli.command.file;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "ls", description = "List a stored directory.")
public final class ListCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A directory or a file (default /).")
    private String remote;

    @Mixin
    private TicketOption ticket;

    @Option(
            names = {"-R", "--recursive"},
            description = "List all that lies deeper too.")
    private boolean recursive;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            Storage storage = ticket.open(client);
            List<Storage.Entry> entries = recursive ? storage.listAll(remote) : storage.list(remote);
            output.result(
                    entries,
                    entries.stream()
                            .map(entry -> "%10s  %s%s"
                                    .formatted(
                                            Formats.bytes(entry.size()),
                                            entry.name(),
                                            entry.type() == Storage.Type.DIRECTORY ? "/" : ""))
                            .toList());
        }
    }
}
