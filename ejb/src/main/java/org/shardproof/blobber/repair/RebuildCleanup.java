package org.shardproof.blobber.repair;

import java.util.List;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.repair.RepairOrder;

/** Deletes what a rebuild leaves behind once its repair order is closed. */
public final class RebuildCleanup {
    private final RebuildRepository repository;
    private final LocalSlots localSlots;
    private final StagingArea staging;

    public RebuildCleanup(RebuildRepository repository, LocalSlots localSlots, StagingArea staging) {
        this.repository = repository;
        this.localSlots = localSlots;
        this.staging = staging;
    }

    /**
     * For a rebuild whose job no longer runs. If the job did not complete, its draft tree and the shards that it fetched are
     * deleted too, unless another rebuild of the allocation is open or ordered and can use them.
     */
    void after(RebuildEntity task, boolean completed, List<RepairOrder> openOrders) {
        AllocationId allocationId = task.allocationId();
        staging.discard(allocationId, task.repairId());
        if (!completed
                && localSlots.terms(allocationId).isPresent()
                && repository.openFor(allocationId).size() == 1
                && openOrders.stream().noneMatch(order -> order.allocationId().equals(allocationId))) {
            localSlots.update(allocationId, LocalSlot::dropOtherTrees);
            localSlots.sweep(allocationId);
        }
    }
}
