package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.testing.TestFiles;

/** Repairs on the deployed timers and jobs, beside a writer that never pauses. */
class SteadyWritesIT extends SdkFixture {
    private final AtomicBoolean writing = new AtomicBoolean(true);
    private final AtomicInteger puts = new AtomicInteger();

    private boolean write() {
        try {
            while (writing.get()) {
                stored("steady/" + puts.get(), 2000 + puts.get());
                puts.incrementAndGet();
            }
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void awaitWhole(Future<Boolean> writer) {
        SharedNetwork.await(
                "every slot whole", () -> writer.isDone() || net.allocation().isHealthy());
    }

    @Test
    @Tag("soak")
    void aBlobberCatchesUpAndAWipedOneIsReplacedWhileWritesGoOn() throws IOException {
        Path tree = directory.resolve("in");
        for (int file = 0; file < 30; file++) {
            TestFiles.random(tree.resolve("old/" + file), 70_000 + file);
        }
        net.storage.put(tree, "/", Progress.NONE);
        Allocation.Slot behind = net.slot(0);
        Allocation.Slot wiped = net.slot(1);
        long round = net.round();
        putThrough(call -> goesTo(call, behind), TestFiles.random(tree.resolve("missed"), 2000), "/missed");
        Future<Boolean> writer = net.clients.parallel().start(this::write);
        try {
            Repair catchUp = net.awaitRepair(0, round, Set.of(Repair.State.DONE, Repair.State.REBUILT));
            awaitWhole(writer);
            assertThat(catchUp.order().isCatchUp()).isTrue();
            assertThat(net.report(catchUp.order()).rebuilt())
                    .as("two packs for each put since")
                    .isBetween(2L, 2L * (2 + puts.get()));

            net.wipeShards(wiped.name());
            SharedNetwork.await(
                    "another blobber in the slot",
                    () -> writer.isDone() || !net.slot(1).blobberId().equals(wiped.blobberId()));
            awaitWhole(writer);
        } finally {
            writing.set(false);
        }

        assertThat(Parallel.await(writer)).as("every put was acknowledged").isTrue();
        net.awaitConfirmed();
        assertThat(net.slot(0).name()).isEqualTo(behind.name());
        // So that the read depends on both repaired slots.
        net.stop(2, 3);
        TestFiles.assertSameTree(tree, fetched("/"));
    }
}
