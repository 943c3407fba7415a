package org.shardproof.blobber.cleanup;

import java.util.Optional;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.NodeContext;

/**
 * Deletes all that the blobber holds of an allocation, once the ledger says that the allocation has ended, or that the slot
 * has moved and every slot is healthy. It deletes nothing while the ledger does not answer, or has been restored from a
 * backup that is older than this blobber's slot or than the lease's extension.
 */
public final class SlotRemover {
    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final RebuildScheduler rebuilds;

    public SlotRemover(NodeContext node, LocalSlots localSlots, RecordReplica replica, RebuildScheduler rebuilds) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.rebuilds = rebuilds;
    }

    public void removeIfUnneeded(AllocationId allocationId) {
        // The ledger is asked inside, so that no rebuild can bring the slot back between its answer and the deletion.
        rebuilds.unlessRebuilding(allocationId, () -> {
            Allocation allocation = node.ledger().allocation(allocationId);
            Optional<LocalSlotEntity> held =
                    localSlots.terms(allocationId).map(terms -> localSlots.read(allocationId, LocalSlot::row));
            if (hasMoved(allocation, held) || hasEnded(allocation, held)) {
                localSlots.drop(allocationId);
                rebuilds.forget(allocationId);
            }
        });
    }

    private boolean hasMoved(Allocation allocation, Optional<LocalSlotEntity> held) {
        return !allocation.finalized()
                && allocation.slotOf(node.id()).isEmpty()
                && allocation.isHealthy()
                && held.map(row -> row.hasSuccessorIn(allocation)).orElse(true)
                && !replica.isAheadOf(allocation);
    }

    private boolean hasEnded(Allocation allocation, Optional<LocalSlotEntity> held) {
        long now = node.clock().instant().getEpochSecond();
        return allocation.canceled()
                || (allocation.finalized()
                        && held.filter(row -> row.isPaidBeyond(allocation, now)).isEmpty());
    }
}
