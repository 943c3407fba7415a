package org.shardproof.blobber.loss;

import java.util.List;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/** Records the allocations in which the blobber has lost data, and reports them to the ledger. */
public final class LossReporter {
    private final NodeContext node;
    private final LocalSlots localSlots;

    public LossReporter(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
    }

    /** The ledger cannot repair a Züs client's allocation, so there is nothing to tell it of one. */
    public void record(AllocationId allocationId) {
        localSlots
                .terms(allocationId)
                .filter(SlotTerms::signedRequests)
                .ifPresent(terms ->
                        localSlots.update(allocationId, local -> local.row().setLossFound(true)));
    }

    /** {@code first} runs before the ledger can hear of any of them. */
    public synchronized void report(List<AllocationId> allocationIds, Runnable first) {
        allocationIds.forEach(this::record);
        first.run();
        report();
    }

    public List<AllocationId> unreported() {
        return localSlots.withUnreportedLoss();
    }

    /** Whether the blobber's slot is being repaired, or is about to be, on its own report. */
    public boolean hasReportedLoss(AllocationId allocationId) {
        return unreported().contains(allocationId)
                || node.ledger()
                        .allocation(allocationId)
                        .slotOf(node.id())

                        // After a new disk, the order comes only when the ledger sees the blobber back, and after a
                        // restore only when it has the later versions.
                        .filter(slot -> slot.repair() == null
                                ? slot.state() == SlotState.OFFLINE || slot.state() == SlotState.DAMAGED
                                : slot.repair().reason() == RepairOrder.Reason.REPORTED_LOSS)
                        .isPresent();
    }

    public synchronized void report() {
        BestEffort.forEach(unreported(), allocationId -> {
            node.ledger().execute(new Input.ReportLoss(allocationId));
            localSlots.update(allocationId, local -> local.row().setLossFound(false));
        });
    }
}
