package org.shardproof.blobber.repair;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.tree.Content;

/** The blobber's work on one repair order. The execution id is 0 until a job has been started. */
@Entity
@Table(name = "rebuild")
public class RebuildEntity {
    private static final int MAX_DOUBLINGS = 4;

    @Id
    @Column(name = "repair_id")
    private String repairId;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "execution_id")
    private long executionId;

    @Column(name = "started_at")
    private long startedAt;

    @Column
    private int attempts;

    @Column
    private boolean closed;

    @Column
    private long shards;

    @Column
    private long bytes;

    @Column
    private String error = "";

    protected RebuildEntity() {}

    RebuildEntity(RepairOrder order) {
        this.repairId = order.id();
        this.allocationId = order.allocationId();
    }

    String repairId() {
        return repairId;
    }

    String allocationId() {
        return allocationId;
    }

    long executionId() {
        return executionId;
    }

    /** Each try doubles the pause, up to a limit, because Batch keeps a record of every execution. */
    boolean isResting(Instant now, Duration retry) {
        Duration pause = retry.multipliedBy(1L << Math.min(Math.max(0, attempts - 1), MAX_DOUBLINGS));
        return attempts > 0
                && Duration.between(Instant.ofEpochMilli(startedAt), now).abs().compareTo(pause) < 0;
    }

    void started(long execution, Instant now) {
        executionId = execution;
        attempts++;
        startedAt = now.toEpochMilli();
    }

    void count(Content shard) {
        shards++;
        bytes += shard.size();
    }

    void setError(String message) {
        error = message;
    }

    void close() {
        closed = true;
    }

    RebuildReport report(RebuildJobs.State state) {
        return new RebuildReport(repairId, executionId, state.name().toLowerCase(Locale.ROOT), shards, bytes, error);
    }
}
