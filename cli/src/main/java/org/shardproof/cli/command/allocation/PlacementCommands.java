package org.shardproof.cli.command.allocation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Placement;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands of {@code allocation} that change its blobbers or its layout. */
@Command
abstract class PlacementCommands extends ProtectionCommands {
    private static final String SAME_MACHINE = "Go ahead although the loss of one machine would lose every file.";

    @Command(
            name = "replace-blobber",
            description = "Have the network move a blobber's slot to another blobber.",
            footer = {"", "No data passes through this machine, and the move goes on if the command is stopped."})
    void replaceBlobber(
            @Parameters(paramLabel = "NODE", description = "The blobber that is to lose its slot.") String blobber,
            @Option(
                            names = "--with",
                            paramLabel = "NODE",
                            description =
                                    "The one to take it (default: the ledger chooses). The same NODE calls a replacement off.")
                    @Nullable
                    String with,
            @Option(names = "--allow-same-machine", description = SAME_MACHINE) boolean allowSameMachine,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            Placement.Replaced done = client.storage().placement().replaceBlobber(blobber, with, allowSameMachine);
            output.result(
                    done,
                    List.of("Slot " + done.slot()
                            + (done.to().equals(done.from()) ? " stays on " : " has moved from " + done.from() + " to ")
                            + done.to() + "."));
        }
    }
}
