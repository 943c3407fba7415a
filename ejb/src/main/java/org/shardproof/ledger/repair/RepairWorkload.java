package org.shardproof.ledger.repair;

import java.util.HashMap;
import java.util.Map;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationRepository;

/** The slots that blobbers have been ordered to take over from others. */
final class RepairWorkload {
    private final AllocationRepository allocations;
    private final Map<NodeId, Long> bytesByTarget = new HashMap<>();
    private final Map<NodeId, Map<NodeId, Long>> slotsByHolderAndTarget = new HashMap<>();

    RepairWorkload(RepairRepository repairs, AllocationRepository allocations) {
        this.allocations = allocations;
        repairs.inState(Repair.State.ORDERED).forEach(row -> add(row.view().order()));
    }

    void add(RepairOrder order) {
        if (!order.targetId().equals(order.fromId())) {
            bytesByTarget.merge(
                    order.targetId(), allocations.require(order.allocationId()).slotCapacity(order.slot()), Long::sum);
            slotsByHolderAndTarget
                    .computeIfAbsent(order.fromId(), holder -> new HashMap<>())
                    .merge(order.targetId(), 1L, Long::sum);
        }
    }

    /** The room that the blobber will need. */
    long promisedBy(NodeId blobberId) {
        return bytesByTarget.getOrDefault(blobberId, 0L);
    }

    /** How many slots the blobber is taking over. */
    long slotsFor(NodeId blobberId) {
        return slotsByHolderAndTarget.values().stream()
                .mapToLong(byTarget -> byTarget.getOrDefault(blobberId, 0L))
                .sum();
    }

    /** How many of a holder's slots each blobber is taking. */
    Map<NodeId, Long> takingFrom(NodeId holderId) {
        return slotsByHolderAndTarget.getOrDefault(holderId, Map.of());
    }
}
