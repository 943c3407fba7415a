package org.shardproof.blobber.sync;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/**
 * Finds what the blobber lacks because its database, its data or the ledger was restored from a backup, and reports the
 * loss before a challenge can find it. The repair that follows keeps every shard that is intact.
 */
public final class Reconciler {
    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final Consumer<List<AllocationId>> reportLosses;

    /** The allocations whose shard files have yet to be checked. */
    private final Set<AllocationId> unchecked = ConcurrentHashMap.newKeySet();

    private final Set<AllocationId> unreportedLosses = ConcurrentHashMap.newKeySet();

    /** {@code reportLosses} tells the ledger of allocations in which something is lost. */
    public Reconciler(
            NodeContext node, LocalSlots localSlots, RecordReplica replica, Consumer<List<AllocationId>> reportLosses) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.reportLosses = reportLosses;
        recheckAll();
    }

    /** For when the data directory may have been swapped. */
    public void recheckAll() {
        unchecked.addAll(localSlots.allocationIds());
    }

    void recheck(AllocationId allocationId) {
        unchecked.add(allocationId);
    }

    public void step() {
        try {
            BestEffort.forEach(new TreeSet<>(unchecked), this::checkShards);
        } finally {
            report();
        }
    }

    /** Whether the blobber may lack data because of a restore, and the ledger does not know yet. */
    public boolean isReconciling(AllocationId allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        return allocation.isRecorded()
                && (unchecked.contains(allocationId)
                        || replica.isAheadOf(allocation)
                        || (allocation.slotOf(node.id()).isPresent() && !checkMarkers(allocation))
                        || unreportedLosses.contains(allocationId));
    }

    /** Compares the blobber's chain with its slot on the ledger. Returns false if there is a loss that the ledger does not know of. */
    boolean checkMarkers(Allocation allocation) {
        Allocation.Slot slot = allocation.slotOf(node.id()).orElseThrow();
        AllocationId id = allocation.id();
        if (localSlots.terms(id).isEmpty()) {
            localSlots.storeTerms(SlotTerms.of(allocation, node.id()));
        }
        if (localSlots.compareWithLedger(allocation, slot) || !allocation.isRecorded() || isKnownToBeDamaged(slot)) {
            return true;
        }
        unreportedLosses.add(id);
        return false;
    }

    void report() {
        List<AllocationId> found = List.copyOf(new TreeSet<>(unreportedLosses));
        if (!found.isEmpty()) {
            reportLosses.accept(found);
            found.forEach(unreportedLosses::remove);
        }
    }

    private void checkShards(AllocationId allocationId) {
        Optional<Allocation> allocation = find(allocationId).filter(known -> !known.finalized());
        allocation.flatMap(known -> known.slotOf(node.id())).ifPresent(slot -> {
            if (checkMarkers(allocation.orElseThrow())
                    && allocation.orElseThrow().isRecorded()
                    && !isKnownToBeDamaged(slot)
                    && localSlots.hasMissingShard(allocationId, slot.gaps())) {
                unreportedLosses.add(allocationId);
            }
        });
        unchecked.remove(allocationId);
    }

    /** Empty if the ledger is new, or was restored from an earlier backup. The replica then hands it back. */
    Optional<Allocation> find(AllocationId allocationId) {
        Optional<Allocation> found =
                ShardproofException.ifFound(() -> node.ledger().allocation(allocationId));
        if (found.isEmpty()) {
            replica.queueRestore(allocationId);
        }
        return found;
    }

    private static boolean isKnownToBeDamaged(Allocation.Slot slot) {
        RepairOrder order = slot.repair();
        return slot.state() == SlotState.DAMAGED
                || (order != null && order.reason() == RepairOrder.Reason.REPORTED_LOSS);
    }
}
