package org.shardproof.blobber.commit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.shardproof.core.blobber.BlobberReplies;

class LockQueueTest {
    private static final LockQueue.Claimant FIRST = new LockQueue.Claimant("first", false);
    private static final LockQueue.Claimant SECOND = new LockQueue.Claimant("second", false);
    private static final LockQueue.Claimant REBUILD = new LockQueue.Claimant("first", true);

    private LockQueue lock = new LockQueue(true);

    private boolean takes(LockQueue.Claimant claimant, int second) {
        return lock.take(claimant, second * 1000L).status() == BlobberReplies.LockState.GRANTED;
    }

    @Test
    void aLockLastsAsLongAsItIsRenewed() {
        for (int second = 0; second <= 200; second += 20) {
            assertThat(takes(FIRST, second)).isTrue();
            assertThat(takes(SECOND, second + 19)).isFalse();
        }

        assertThat(takes(SECOND, 231)).isTrue();
    }

    @Test
    void aWriterThatComesStraightBackWaitsItsTurn() {
        takes(FIRST, 0);
        takes(SECOND, 1);
        lock.release(FIRST, 1000);

        assertThat(takes(FIRST, 1)).isFalse();
        assertThat(takes(SECOND, 2)).isTrue();
    }

    @Test
    void aWaiterThatHasGoneHoldsNobodyUp() {
        takes(FIRST, 0);
        takes(SECOND, 1);
        lock.release(FIRST, 1000);

        assertThat(takes(FIRST, 5)).isTrue();
    }

    @Test
    void aZusClientsLockGoesToWhoeverAsksFirst() {
        lock = new LockQueue(false);
        takes(FIRST, 0);
        takes(SECOND, 1);
        lock.release(FIRST, 1000);

        assertThat(takes(FIRST, 1)).isTrue();
    }

    @Test
    void aRebuildThatNeverLetsGoHasTheLockHalfTheTime() {
        int held = 0;
        for (int second = 0; second < 1200; second++) {
            held += takes(REBUILD, second) ? 1 : 0;
            assertThat(lock.isFree(second * 1000L)).isEqualTo(second % 120 > 60);
        }

        assertThat(held).isEqualTo(610);
    }

    @Test
    void aRebuildCannotFreeAWritersLock() {
        takes(FIRST, 0);
        lock.release(REBUILD, 0);

        assertThat(takes(SECOND, 1)).isFalse();
    }
}
