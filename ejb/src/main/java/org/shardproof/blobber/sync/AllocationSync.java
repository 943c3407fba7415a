package org.shardproof.blobber.sync;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/** Polls the ledger for the blobber's allocations, and stores their terms so that it can serve them while the ledger is down. */
public final class AllocationSync {
    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final Reconciler reconciler;
    private final Handover handover;
    private final Consumer<Allocation> held;
    private final Consumer<AllocationId> notHeld;

    /** {@code notHeld} is called with each allocation of which the blobber has data, but no slot, and {@code held} with the others. */
    public AllocationSync(
            NodeContext node,
            LocalSlots localSlots,
            RecordReplica replica,
            Reconciler reconciler,
            Handover handover,
            Consumer<Allocation> held,
            Consumer<AllocationId> notHeld) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.reconciler = reconciler;
        this.handover = handover;
        this.held = held;
        this.notHeld = notHeld;
    }

    public void step() {
        Set<AllocationId> all = new LinkedHashSet<>(node.ledger().allocationsHeldBy(node.id()));
        all.addAll(localSlots.allocationIds());
        // A database that was lost, or is from a backup, does not name every folder of shards.
        all.addAll(localSlots.shards().allocationIds());
        try {
            BestEffort.forEach(all, id -> reconciler.find(id).ifPresent(this::sync));
        } finally {
            reconciler.report();
        }
    }

    private void sync(Allocation allocation) {
        boolean ledgerIsBehind = replica.isAheadOf(allocation);
        if (!allocation.finalized() && allocation.slotOf(node.id()).isPresent()) {
            localSlots.storeTerms(SlotTerms.of(allocation, node.id()));
            allocation.slotOf(node.id()).filter(Allocation.Slot::awaitsMarker).ifPresent(slot -> {
                // What is missing has to be reported before a challenge finds it.
                reconciler.recheck(allocation.id());
                handover.resume(allocation, slot);
            });
            held.accept(allocation);
            reconciler.checkMarkers(allocation);
            replica.follow(allocation);
        } else if (!ledgerIsBehind) {
            if (!allocation.finalized()
                    && allocation.repairBy(node.id()).isEmpty()
                    && replica.evidence(allocation.id()).isPresent()) {
                replica.follow(allocation);
            }
            notHeld.accept(allocation.id());
        }
    }
}
