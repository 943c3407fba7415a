package org.shardproof.ledger.repair;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.ledger.repair.RepairOrder;

/** When the repair of a slot last advanced. It outlasts an order that is handed on, which is no progress. */
@Entity
@Table(name = "repair_progress")
public class ProgressEntity {
    @Id
    @Column(name = "slot_id")
    private String slotId;

    @Column(name = "repair_id")
    private String repairId;

    @Column(name = "asked_round")
    private long askedRound;

    @Column(name = "advanced_round")
    private long advancedRound;

    @Column
    private long bytes;

    /** Writes add to what is left, so a repair that only keeps up with them does not lower this. */
    @Column(name = "least_left")
    private long leastLeft;

    /** How often it has failed, or begun again, since it last got further than before. */
    @Column
    private int setbacks;

    /** Whether its job has been running each time that it was asked about since it last advanced. */
    @Column
    private boolean steady;

    protected ProgressEntity() {}

    ProgressEntity(String slotId, RepairOrder order, long advancedRound) {
        this.slotId = slotId;
        this.repairId = order.id();
        this.askedRound = order.round();
        this.advancedRound = advancedRound;
        this.leastLeft = Long.MAX_VALUE;
        this.steady = advancedRound == order.round();
    }

    String repairId() {
        return repairId;
    }

    long askedRound() {
        return askedRound;
    }

    long advancedRound() {
        return advancedRound;
    }

    boolean isSteady() {
        return steady;
    }

    void markAsked(long round, boolean running) {
        askedRound = round;
        steady &= running;
    }

    void markAdvanced(long round) {
        advancedRound = round;
        steady = true;
    }

    /**
     * Takes the target's answer, and returns whether it is progress. A job that was killed builds its shard again from the start, which counts, but
     * not for one that keeps failing at the same place.
     */
    boolean report(RebuildProgress progress, long slotBytes, long round) {
        boolean failed = progress.status() == TaskState.ERROR;
        boolean rose = progress.bytes() > bytes;
        boolean further = rose && slotBytes - progress.bytes() < leastLeft;
        if (further) {
            leastLeft = slotBytes - progress.bytes();
            setbacks = 0;
        } else if (progress.bytes() < bytes || (failed && rose)) {
            setbacks++;
        }
        bytes = progress.bytes();
        boolean advanced = further || (rose && !failed && setbacks <= 1);
        if (advanced) {
            markAdvanced(round);
        }
        return advanced;
    }
}
