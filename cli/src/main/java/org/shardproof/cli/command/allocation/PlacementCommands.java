package org.shardproof.cli.command.allocation;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Placement;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands of {@code allocation} that change its blobbers or its layout. */
@Command
abstract class PlacementCommands extends ProtectionCommands {
    private static final String SAME_MACHINE = "Go ahead although the loss of one machine would lose every file.";

    record Aborted(boolean aborted) {}

    static final class Target {
        @Option(names = "--data", paramLabel = "D", description = "Data slots (default: as now).")
        private @Nullable Integer data;

        @Option(names = "--parity", paramLabel = "P", description = "Parity slots (default: as now).")
        private @Nullable Integer parity;

        @Option(
                names = "--blobbers",
                split = ",",
                paramLabel = "NODE",
                description = "Take the first of these that qualify (default: the ledger chooses).")
        private List<String> blobbers = new ArrayList<>();

        @Option(names = "--allow-same-machine", description = SAME_MACHINE)
        private boolean allowSameMachine;

        @Option(names = "--abort", description = "Give up a recode that was interrupted, and cancel its copy.")
        private boolean abort;
    }

    @Command(
            name = "recode",
            description = "Change the numbers of data and parity slots, with history, shares and settings kept.",
            footer = {
                "",
                "All data passes through this machine, and none is stored here. If it is interrupted, run it again."
            })
    void recode(@Mixin Target target, @Mixin RateOption rate, @Mixin Output output) {
        ShardproofException.require(
                target.abort == (target.data == null && target.parity == null),
                ErrorCode.INVALID_PARAMETERS,
                "give the new layout, such as --data 6 --parity 3, or --abort alone");
        try (NetworkClient client = context.connect();
                TransferProgress progress = output.transfer("Copied")) {
            rate.applyTo(client.owner());
            Allocation before = client.allocation();
            Placement placement = client.owner().open(before.id().hex()).placement();
            if (target.abort) {
                boolean aborted = placement.abortRecode();
                output.result(
                        new Aborted(aborted),
                        List.of(
                                aborted
                                        ? "The recode is called off, and its copy is cancelled."
                                        : "No recode is under way."));
                return;
            }
            Layout layout = new Layout(
                    requireNonNullElse(target.data, before.dataShards()),
                    requireNonNullElse(target.parity, before.parityShards()));
            Placement.Recoded done = placement.recode(layout, target.blobbers, target.allowSameMachine, progress);
            progress.close();
            output.result(
                    done,
                    done.id().equals(before.id().hex())
                            ? List.of("Allocation " + before.id().shortForm() + " is at " + layout + " already.")
                            : List.of(
                                    "Recoded from " + before.layout() + " to " + layout + ", with "
                                            + Formats.bytes(done.sent()) + " copied. The allocation is now " + done.id()
                                            + ".",
                                    "The id " + before.id().shortForm()
                                            + " leads to it. The old shards are kept and paid for as after a cancellation."));
        }
    }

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
