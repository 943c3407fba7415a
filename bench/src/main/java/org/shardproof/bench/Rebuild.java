package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;

/** A slot of 1 GiB is deleted behind its blobber's back, at the normal pace, and the network is left to it. */
final class Rebuild {
    private static final int TRIALS = 3;

    /** Seconds: to the order, to the job's start, to the switch to the rebuilt slot, and to its first passed challenge. */
    private record Trial(double detected, double started, double rebuilt, double proved) {}

    private Rebuild() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            Path file = network.randomFile("file", 4L << 30);
            network.command("put", file, "/file");
            Files.delete(file);
            network.settle();
            PlainDownload.seconds(network);
            double[] seconds = Timing.sideBySide(TRIALS, () -> PlainDownload.seconds(network), () -> {
                HostInfo before = network.host().info();
                Trial trial = lose(network);
                HostInfo after = network.host().info();
                report.note(
                        "From a loss to the order; then to the job, to its end, and to a passed challenge",
                        "%.0f s; %.1f s, %.1f s, %.1f s"
                                .formatted(trial.detected(), trial.started(), trial.rebuilt(), trial.proved()));
                long bytes = after.vectorBytes() - before.vectorBytes();
                report.note(
                        "The vector kernel in that rebuild, inside Payara",
                        "%d MiB, at %.1f GB/s"
                                .formatted(
                                        bytes >> 20,
                                        (double) bytes / Math.max(1, after.vectorNanos() - before.vectorNanos())));
                network.settle();
                return trial.rebuilt();
            });
            report.atLeast(
                    0.5,
                    seconds[0] / seconds[1],
                    "Rebuild of a 1 GiB slot",
                    "%.1f s; a plain download of 4 GiB %.1f s".formatted(seconds[1], seconds[0]));
        }
    }

    private static Trial lose(Network network) throws IOException {
        NodeClients owner = network.owner();
        Allocation allocation = network.allocation();
        long round = owner.ledger().status("").round();
        Supplier<Optional<Repair>> repair = () -> owner.ledger().repairs(allocation.id()).stream()
                .filter(found -> found.order().round() > round)
                .findFirst();
        DurableFiles.deleteTree(network.home.shards(allocation.slot(0).name(), allocation.id()));

        double detected =
                Timing.wall(() -> Network.await("an order", () -> repair.get().isPresent()));
        String id = repair.get().orElseThrow().order().id();
        NodeId targetId = repair.get().orElseThrow().order().targetId();
        NodeInfo target = owner.ledger().nodes().stream()
                .filter(node -> node.id().equals(targetId))
                .findFirst()
                .orElseThrow();
        double started =
                Timing.wall(() -> Network.await("the job", () -> status(owner, target, id) != TaskState.PENDING));
        double rebuilt =
                Timing.wall(() -> Network.await("its end", () -> status(owner, target, id) == TaskState.SUCCESS));
        double proved = Timing.wall(() ->
                Network.await("a challenge", () -> repair.get().orElseThrow().state() == Repair.State.DONE));
        return new Trial(detected, started, rebuilt, proved);
    }

    /** The target knows nothing of an order until it next asks the ledger. */
    private static TaskState status(NodeClients owner, NodeInfo target, String repairId) {
        try {
            return owner.progress(target.party(), repairId).status();
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.NOT_FOUND) {
                throw e;
            }
            return TaskState.PENDING;
        }
    }
}
