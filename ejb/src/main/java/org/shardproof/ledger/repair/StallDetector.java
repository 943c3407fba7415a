package org.shardproof.ledger.repair;

import java.util.List;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.PendingRestoreRepository;

/** Tells the repairs that have stopped advancing from those that only take long. */
public final class StallDetector {
    /** Tiny files, and the walk through the records, count next to no bytes. So a running job gets a round for so many files. */
    private static final long FILES_PER_ROUND = 10;

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final PendingRestoreRepository restores;
    private final Settings settings;
    private final long round;

    public StallDetector(
            RepairRepository repairs,
            AllocationRepository allocations,
            PendingRestoreRepository restores,
            Settings settings,
            long round) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.restores = restores;
        this.settings = settings;
        this.round = round;
    }

    public List<RepairOrder> stalled() {
        return repairs.inState(Repair.State.ORDERED).stream()
                .filter(this::isStalled)
                .map(repair -> repair.view().order())
                .toList();
    }

    /** A new row, which is not stored yet, unless the order has been asked about. */
    ProgressEntity progressOf(RepairEntity repair) {
        RepairOrder order = repair.view().order();
        ProgressEntity row = repairs.progressOf(repair.slotId()).orElse(null);
        if (row != null && row.repairId().equals(order.id())) {
            return row;
        }
        return new ProgressEntity(
                repair.slotId(),
                order,
                row != null && wasWithdrawn(row.repairId()) ? row.advancedRound() : order.round());
    }

    private boolean wasWithdrawn(String repairId) {
        return repairs.find(repairId)
                .filter(earlier -> earlier.view().state() == Repair.State.CANCELLED)
                .isPresent();
    }

    private boolean isStalled(RepairEntity repair) {
        AllocationId allocationId = repair.view().order().allocationId();
        ProgressEntity progress = progressOf(repair);
        long overdue = round - progress.advancedRound() - settings.get(Setting.REPAIR_STALL_ROUNDS);
        return overdue > 0
                && (!progress.isSteady()
                        || overdue > allocations.objects(allocationId).files() / FILES_PER_ROUND)
                && !restores.isPending(allocationId);
    }
}
