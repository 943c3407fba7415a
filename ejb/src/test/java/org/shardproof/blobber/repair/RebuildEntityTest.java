package org.shardproof.blobber.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.repair.RepairOrder;

class RebuildEntityTest {
    private static final Duration RETRY = Duration.ofSeconds(30);
    private static final Instant NOW = Instant.ofEpochSecond(1_700_000_000);

    private final RebuildEntity task = new RebuildEntity(new RepairOrder(
            "r", new AllocationId("a"), 0, new NodeId("from"), new NodeId("to"), RepairOrder.Reason.OFFLINE, 1, ""));

    @Test
    void thePauseDoublesUpToSixteenTimes() {
        assertThat(task.isBackingOff(NOW, RETRY)).isFalse();
        for (int seconds : new int[] {30, 60, 120, 240, 480, 480, 480}) {
            task.started(1, NOW);

            assertThat(task.isBackingOff(NOW.plusSeconds(seconds - 1), RETRY)).isTrue();
            assertThat(task.isBackingOff(NOW.plusSeconds(seconds), RETRY)).isFalse();
        }
    }

    @Test
    void oneThatFinishesAlthoughItWasStoppedIsNotStopped() {
        assertThat(task.describe(true, BlobberJobs.State.INTERRUPTED).paused()).isTrue();
        assertThat(task.describe(true, BlobberJobs.State.COMPLETED).paused()).isFalse();
    }

    @Test
    void aClockSetBackDoesNotHoldUpTheRetry() {
        task.started(1, NOW);

        assertThat(task.isBackingOff(NOW.minus(Duration.ofDays(1)), RETRY)).isFalse();
    }
}
