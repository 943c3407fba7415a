package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;

/** How long the network takes to heal, at the normal pace, while the SDK adds a small file every second. */
final class Healing {
    private static final int FILES = 600;
    private static final int FILE_BYTES = 2000;
    private static final Duration BETWEEN_PUTS = Duration.ofSeconds(1);

    private final Network network;
    private final AtomicBoolean writing = new AtomicBoolean(true);
    private final AtomicInteger puts = new AtomicInteger();
    private final CompletableFuture<Boolean> writer;

    private Healing(Network network, Storage storage, Path file) {
        this.network = network;
        this.writer = network.owner().parallel().start(() -> write(storage, file));
    }

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            for (int file = 0; file < FILES; file++) {
                network.randomFile("tree/" + file, FILE_BYTES);
            }
            network.command("put", network.file("tree"), "/tree");
            network.settle();
            try (Shardproof sdk = network.sdk()) {
                new Healing(network, sdk.open(network.allocation().id().hex()), network.randomFile("new", FILE_BYTES))
                        .measure(report);
            }
        }
    }

    private void measure(Report report) throws IOException {
        try {
            report.note("Healing beside a writer, after a blobber was stopped and started", catchUp());
            report.note("Healing beside a writer, after a blobber's shards were deleted", replace());
        } finally {
            writing.set(false);
        }
        Parallel.await(writer);
        report.note("Puts meanwhile, of which none failed", puts.toString());
    }

    private String catchUp() throws IOException {
        String blobber = network.allocation().slot(0).name();
        network.command("node", "stop", blobber);
        int before = puts.get();
        // The first put to end may have begun before the stop.
        secondsUntil("a missed commit", () -> puts.get() > before + 1);
        network.command("node", "start", blobber);
        int missed = puts.get() - before;
        return "%.0f s, for about %d missed commits".formatted(secondsUntil("the catch-up", this::isHealthy), missed);
    }

    private String replace() throws IOException {
        Allocation allocation = network.allocation();
        Allocation.Slot wiped = allocation.slot(1);
        DurableFiles.deleteTree(network.home.shards(wiped.name(), allocation.id()));
        double found = secondsUntil(
                "a check to find the loss", () -> network.allocation().slot(1).state() != SlotState.HEALTHY);
        double rebuilt = secondsUntil("the rebuild", this::isHealthy);
        return "%.0f s: %.0f until a check found the loss, and %.0f to rebuild the slot"
                .formatted(found + rebuilt, found, rebuilt);
    }

    private boolean isHealthy() {
        return network.allocation().blobberDetails().stream().allMatch(slot -> slot.state() == SlotState.HEALTHY);
    }

    /** A put that fails ends the wait, with its cause. */
    private double secondsUntil(String what, BooleanSupplier done) throws IOException {
        return Timing.wall(
                () -> Network.await(what, () -> writer.isDone() ? Parallel.await(writer) : done.getAsBoolean()));
    }

    private boolean write(Storage storage, Path file) {
        while (writing.get()) {
            long start = System.nanoTime();
            storage.put(file, "/tree/new-" + puts.get(), Progress.NONE);
            puts.incrementAndGet();
            Duration rest = BETWEEN_PUTS.minusNanos(System.nanoTime() - start);
            if (!rest.isNegative()) {
                Parallel.pause(rest);
            }
        }
        return true;
    }
}
