package org.shardproof.blobber.repair;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.node.NodeContext;

/** Makes the {@link SlotRebuild} for a job. Each one shuts out the earlier jobs on its allocation. */
public final class SlotRebuildFactory {
    private final NodeContext node;
    private final RebuildRepository repository;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final StagingArea staging;
    private final Map<AllocationId, LatestJobLock> jobLocks = new ConcurrentHashMap<>();

    public SlotRebuildFactory(
            NodeContext node,
            RebuildRepository repository,
            LocalSlots localSlots,
            RecordReplica replica,
            StagingArea staging) {
        this.node = node;
        this.repository = repository;
        this.localSlots = localSlots;
        this.replica = replica;
        this.staging = staging;
    }

    SlotRebuild create(Allocation allocation, RepairOrder order, ProgressCounter progress) {
        LatestJobLock.Permit permit = jobLocks.computeIfAbsent(allocation.id(), id -> new LatestJobLock())
                .takeOver();
        return new SlotRebuild(
                node,
                localSlots,
                replica,
                staging,
                allocation,
                new RebuildRecorder(repository, order, progress),
                permit);
    }

    /** For an allocation of which the blobber no longer holds anything. */
    void forget(AllocationId allocationId) {
        jobLocks.remove(allocationId);
    }
}
