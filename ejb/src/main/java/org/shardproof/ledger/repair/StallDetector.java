package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.RestoreService;

/** Tells the repairs that have stopped advancing from those that only take long. */
public final class StallDetector {
    /** Tiny files, and the walk through the records, count next to no bytes. So a running job gets a round for so many files. */
    private static final long FILES_PER_ROUND = 10;

    private final EntityManager entities;
    private final Settings settings;
    private final long round;

    public StallDetector(EntityManager entities, Settings settings, long round) {
        this.entities = entities;
        this.settings = settings;
        this.round = round;
    }

    public List<RepairOrder> all() {
        return ordered().stream()
                .filter(this::isStalled)
                .map(repair -> repair.view().order())
                .toList();
    }

    List<RepairEntity> ordered() {
        return entities.createQuery(
                        "select r from RepairEntity r where r.state = ?1 order by r.slotId", RepairEntity.class)
                .setParameter(1, Repair.State.ORDERED)
                .getResultList();
    }

    /** A new row, which is not stored yet, unless the order has been asked about. */
    ProgressEntity progressOf(RepairEntity repair) {
        RepairOrder order = repair.view().order();
        ProgressEntity row = entities.find(ProgressEntity.class, repair.slotId());
        if (row != null && row.repairId().equals(order.id())) {
            return row;
        }
        return new ProgressEntity(
                repair.slotId(),
                order,
                row != null && wasWithdrawn(row.repairId()) ? row.advancedRound() : order.round());
    }

    private boolean wasWithdrawn(String repairId) {
        RepairEntity earlier = entities.find(RepairEntity.class, repairId);
        return earlier != null && earlier.view().state() == Repair.State.CANCELLED;
    }

    private boolean isStalled(RepairEntity repair) {
        String allocationId = repair.view().order().allocationId();
        ProgressEntity progress = progressOf(repair);
        long overdue = round - progress.advancedRound() - settings.get(Setting.REPAIR_STALL_ROUNDS);
        return overdue > 0
                && (!progress.isSteady()
                        || overdue > new ObjectRecords(entities, allocationId).filesChangedAfter(0) / FILES_PER_ROUND)
                && !new RestoreService(entities).isAwaited(allocationId);
    }
}
