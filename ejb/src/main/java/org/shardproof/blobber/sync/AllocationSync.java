package org.shardproof.blobber.sync;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.NodeContext;

/** Polls the ledger for the blobber's allocations, and stores their terms so that it can serve them while the ledger is down. */
public final class AllocationSync {
    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final Reconciler reconciler;
    private final Handover handover;
    private final Predicate<Allocation> held;
    private final Consumer<AllocationId> notHeld;
    private final SyncSchedule schedule;

    /** {@code notHeld} is called with each allocation of which the blobber has data, but no slot, and {@code held} with the
     * others. That says whether it is done. */
    public AllocationSync(
            NodeContext node,
            LocalSlots localSlots,
            RecordReplica replica,
            Reconciler reconciler,
            Handover handover,
            Predicate<Allocation> held,
            Consumer<AllocationId> notHeld) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.reconciler = reconciler;
        this.handover = handover;
        this.held = held;
        this.notHeld = notHeld;
        this.schedule = new SyncSchedule(node.ledger(), node.id());
    }

    public void startOver() {
        schedule.startOver();
    }

    public void step() {
        try {
            schedule.step(local(), id -> reconciler.find(id).map(this::sync).orElseGet(() -> !isLocal(id)));
        } finally {
            reconciler.report();
        }
    }

    /** A database that was lost, or is from a backup, does not name every folder of shards. */
    private Set<AllocationId> local() {
        Set<AllocationId> all = new HashSet<>(localSlots.allocationIds());
        all.addAll(localSlots.shards().allocationIds());
        return all;
    }

    private boolean isLocal(AllocationId id) {
        return localSlots.terms(id).isPresent() || localSlots.shards().hasAny(id);
    }

    /** Returns whether nothing is left to do until the allocation changes. */
    private boolean sync(Allocation allocation) {
        boolean ledgerIsBehind = replica.isAheadOf(allocation);
        Optional<Allocation.Slot> own = allocation.slotOf(node.id()).filter(slot -> !allocation.finalized());
        if (own.isPresent()) {
            localSlots.storeTerms(SlotTerms.of(allocation, node.id()));
            if (own.get().awaitsMarker()) {
                // What is missing has to be reported before a challenge finds it.
                reconciler.recheck(allocation.id());
                handover.resume(allocation, own.get());
            }
            boolean done = held.test(allocation);
            boolean agrees = reconciler.checkMarkers(allocation);
            replica.follow(allocation);
            return done
                    && agrees
                    && !ledgerIsBehind
                    && !allocation.restoring()
                    && !own.get().awaitsMarker();
        } else if (!ledgerIsBehind && isLocal(allocation.id())) {
            if (!allocation.finalized()
                    && allocation.repairBy(node.id()).isEmpty()
                    && replica.evidence(allocation.id()).isPresent()) {
                replica.follow(allocation);
            }
            notHeld.accept(allocation.id());
        }
        return !isLocal(allocation.id());
    }
}
