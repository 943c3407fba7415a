package org.shardproof.cli.command.file;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.StaleOption;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "where", description = "Show which blobber holds each shard of a file, and its state.")
public final class WhereCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private StaleOption stale;

    @Parameters(paramLabel = "REMOTE", description = "A stored file or directory.")
    private String remote;

    @Override
    public void run() {
        try (NetworkClient client = context.connectToRead()) {
            stale.applyTo(client.owner());
            List<Storage.Location> slots = client.storageToRead().where(remote);
            output.result(
                    slots,
                    slots.stream()
                            .map(slot -> "slot %-3d %-12s %s"
                                    .formatted(
                                            slot.slot(),
                                            slot.blobber(),
                                            slot.state().wire()))
                            .toList());
        }
    }
}
