package org.shardproof.blobber.repair;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.write.Participants;
import org.shardproof.client.objects.write.WriteLock;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.node.NodeContext;

/**
 * Holds the owner's writers back by taking their lock on the other blobbers, so that a rebuild can reach the latest version
 * and have it countersigned. Nothing but speed depends on it: without the lock, the ledger refuses a tree that is stale.
 *
 * <p>Reading a changed directory takes as long as a commit to it does, and may use all the time that blobbers allow. Fetching
 * shards goes at this blobber's own pace, so writers wait only a few seconds for that, and then get twice as long.
 */
final class WritePause implements AutoCloseable {
    private static final Duration LONGEST = Duration.ofSeconds(Limits.REBUILD_LOCK_SECONDS);
    private static final Duration LONGEST_FETCHING = Duration.ofSeconds(5);

    private final NodeContext node;
    private final RepairOrder order;
    private @Nullable WriteLock lock;
    private long since;
    private long fetching;
    private boolean suspended;
    private long yieldUntil;
    private boolean interrupted;

    WritePause(NodeContext node, RepairOrder order) {
        this.node = node;
        this.order = order;
    }

    void begin() {
        lock();
        interrupted = false;
    }

    /** Whether writers may have got in since {@link #begin}. */
    boolean wasInterrupted() {
        return interrupted || System.nanoTime() - since > LONGEST.toNanos();
    }

    boolean isYielding() {
        return interrupted && System.nanoTime() - yieldUntil < 0;
    }

    /** Counts time that went into fetching shards, or reading them through. */
    void fetchedFor(long nanos) {
        fetching += nanos;
        if (lock != null && fetching > LONGEST_FETCHING.toNanos()) {
            long now = System.nanoTime();
            close();
            yieldUntil = now + 2 * (now - since);
            suspended = true;
            interrupted = true;
        }
    }

    /** So that a backlog shrinks even if the owner writes a little faster than this blobber fetches. */
    void resumeIfDue() {
        if (suspended && !isYielding()) {
            lock();
        }
    }

    @Override
    public void close() {
        suspended = false;
        if (lock != null) {
            lock.close();
            lock = null;
        }
    }

    private void lock() {
        close();
        Allocation allocation = node.ledger().allocation(order.allocationId());
        List<Allocation.Slot> others = allocation.blobberDetails().stream()
                .filter(slot -> slot.slot() != order.slot() && slot.state() != SlotState.OFFLINE)
                .toList();
        lock = new WriteLock(
                new Participants(allocation, others, allocation.layout().data(), node.clients()),
                node.clients().parallel());
        lock.acquire();
        since = System.nanoTime();
        fetching = 0;
    }
}
