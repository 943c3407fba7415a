package org.shardproof.cli.command.health;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Health;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Replies;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "repair",
        description = "Show the repair queue. Repairs start by themselves when the ledger finds a loss.")
public final class RepairCommand implements Runnable {
    /** How long files may stay out of reach, with no repair ending, before waiting is taken to be in vain. */
    private static final Duration STUCK_AFTER = Duration.ofMinutes(1);

    /** A rebuilt slot stays in the queue until it passes a proof, so it needs the validators too. */
    private static final Set<Alert.Kind> BLOCKING =
            Set.of(Alert.Kind.NO_TARGET, Alert.Kind.REPAIR_STALLED, Alert.Kind.TOO_FEW_VALIDATORS);

    record Report(
            long repairs,
            long degraded,
            long lost,
            @JsonUnwrapped AffectedFiles files) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Option(names = "--wait", description = "Wait until the queue is empty, and fail if files are out of reach.")
    private boolean untilEmpty;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            Replies.Status status =
                    untilEmpty ? awaitEmpty(client.ledger()) : client.ledger().status("");
            AffectedFiles files = AffectedFiles.find(client, status, AffectedFiles.SHOWN, output::progress);
            if (untilEmpty) {
                requireDone(status, files);
            }
            List<String> lines = new ArrayList<>(List.of(Formats.count(status.repairs(), "repair") + " in the queue; "
                    + Formats.count(status.degraded(), "stored object") + " degraded, " + status.lost() + " lost."));
            lines.addAll(files.lines());
            output.result(new Report(status.repairs(), status.degraded(), status.lost(), files), lines);
        }
    }

    private Replies.Status awaitEmpty(LedgerClient ledger) {
        Replies.Status status = ledger.status("");
        long shown = 0;
        long movedAt = System.nanoTime();
        while (status.repairs() > 0 && System.nanoTime() - movedAt < STUCK_AFTER.toNanos()) {
            if (status.repairs() != shown) {
                output.progress("Waiting for " + Formats.count(status.repairs(), "repair"));
            }
            movedAt = status.repairs() != shown
                            || (status.lost() == 0 && blocked(status).isEmpty())
                    ? System.nanoTime()
                    : movedAt;
            shown = status.repairs();
            Parallel.pause(Duration.ofMillis(500));
            status = ledger.status("");
        }
        return status;
    }

    private static void requireDone(Replies.Status status, AffectedFiles files) {
        ShardproofException.require(
                status.lost() == 0,
                ErrorCode.TOO_FEW_SHARDS,
                "too few sound shards are in reach to rebuild " + Formats.count(status.lost(), "stored object")
                        + files.summary(Health.State.LOST)
                                .map(lost -> "; " + lost)
                                .orElse(""));
        if (status.repairs() > 0) {
            throw new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    blocked(status).map(Alert::message).orElse("the repairs make no progress"));
        }
    }

    private static Optional<Alert> blocked(Replies.Status status) {
        return status.alerts().stream()
                .filter(alert -> BLOCKING.contains(alert.kind()))
                .findFirst();
    }
}
