package org.shardproof.blobber.repair;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.write.Members;
import org.shardproof.client.write.WriteLock;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.node.NodeContext;

/**
 * Holds the owner's writers back by taking their lock on the other blobbers, so that a rebuild can reach the latest version
 * and have it countersigned. Nothing but speed depends on it: without the lock, the ledger refuses a tree that is stale.
 */
final class WritePause implements AutoCloseable {
    private static final Duration LONGEST = Duration.ofSeconds(Limits.REBUILD_LOCK_SECONDS);

    private final NodeContext node;
    private final RepairOrder order;
    private @Nullable WriteLock lock;
    private long since;

    WritePause(NodeContext node, RepairOrder order) {
        this.node = node;
        this.order = order;
    }

    void begin() {
        close();
        Allocation allocation = node.ledger().allocation(order.allocationId());
        List<Allocation.Slot> others = allocation.blobberDetails().stream()
                .filter(slot -> slot.slot() != order.slot() && slot.state() != SlotState.OFFLINE)
                .toList();
        lock = new WriteLock(
                new Members(allocation, others, allocation.layout().data(), node.peers()),
                node.peers().parallel());
        lock.acquire();
        since = System.nanoTime();
    }

    /** Blobbers end a pause after a minute and give the writers the next. Then it begins again, so the backlog shrinks. */
    void repeatIfDue() {
        if (lock != null && System.nanoTime() - since > LONGEST.multipliedBy(2).toNanos()) {
            begin();
        }
    }

    @Override
    public void close() {
        if (lock != null) {
            lock.close();
            lock = null;
        }
    }
}
