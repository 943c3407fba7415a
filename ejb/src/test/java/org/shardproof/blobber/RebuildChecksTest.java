package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.repair.SlotRebuild;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.RemotePath;

/** Which of the shards that a blobber already has are checked when it rebuilds its own slot. It holds /a and /b. */
class RebuildChecksTest {
    private static final long GRACE_ROUNDS = 5;

    private SteppedBlobber net;
    private RecordingOwner owner;

    @BeforeEach
    void store(@TempDir Path directory) {
        net = new SteppedBlobber(directory, Map.of(Setting.SEAL_GRACE_ROUNDS, GRACE_ROUNDS));
        owner = new RecordingOwner(net);
        owner.put("/a");
        owner.put("/b");
    }

    @AfterEach
    void close() {
        net.close();
    }

    private void rot(String path) throws IOException {
        byte[] bytes = Files.readAllBytes(owner.shard(path));
        bytes[0] ^= 1;
        Files.write(owner.shard(path), bytes);
    }

    private RepairOrder awaitOrder(Predicate<RepairOrder> wanted) {
        for (int round = 0; round < 3 * GRACE_ROUNDS; round++) {
            net.round();
            RepairOrder order = owner.allocation().slot(0).repair();
            if (order != null && wanted.test(order)) {
                return order;
            }
        }
        throw new AssertionError("the ledger gave no such order");
    }

    @Test
    void aRottenShardIsRebuiltAlthoughItsFileIsMovedPastTheFirstStep() throws IOException {
        rot("/a");
        net.blobber.scrubs().checkNow(owner.id, new RemotePath("/a"), null);
        SlotRebuild job = owner.openJob();
        // The file leaves the pages that are still to come for one that has been read.
        owner.rename("/a", "/moved");
        RecordingOwner.checkFiles(
                job,
                job.filesAfter("").objects().stream()
                        .filter(file -> !file.path().equals(new RemotePath("/moved")))
                        .toList());

        owner.openJob().adoptTree(() -> {});

        assertThat(Files.readAllBytes(owner.shard("/moved"))).startsWith(RecordingOwner.bytesOf("/a"));
        assertThat(net.downloads).hasValue(1);
    }

    @Test
    void theLastStepDoesNotReadAgainWhatTheFirstHasRead() throws IOException {
        rot("/a");
        net.blobber.scrubs().checkNow(owner.id, new RemotePath("/a"), null);
        SlotRebuild job = owner.openJob();
        RecordingOwner.checkFiles(job, job.filesAfter("").objects());
        // Only a second reading could find these.
        rot("/a");
        rot("/b");

        owner.openJob().adoptTree(() -> {});

        assertThat(net.downloads).hasValue(1);
    }

    /** The tree that the blobber switched to is not the one whose marker the ledger has, and may name shards that it lacks. */
    @Test
    void aCatchUpAfterARebuildThatWasNeverRedeemedChecksEveryFile() throws IOException {
        owner.redeemsMarkers = false;
        owner.put("/c");
        RepairOrder first = awaitOrder(RepairOrder::isCatchUp);
        SlotRebuild job = owner.openJob();
        assertThat(job.filesAfter("").objects())
                .as("files that a plain catch-up checks")
                .isEmpty();
        job.adoptTree(() -> {});
        net.jobs.state = BlobberJobs.State.COMPLETED;
        Files.delete(owner.shard("/a"));

        assertThat(awaitOrder(order -> !order.equals(first))).matches(RepairOrder::isCatchUp);
        owner.rebuild();

        assertThat(Files.readAllBytes(owner.shard("/a"))).startsWith(RecordingOwner.bytesOf("/a"));
    }
}
