package org.shardproof.blobber.repair;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Locale;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.tree.Content;

/** The blobber's work on one repair order. The execution id is 0 until a job has been started. */
@Entity
@Table(name = "rebuild")
public class RebuildEntity {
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

    Instant startedAt() {
        return Instant.ofEpochMilli(startedAt);
    }

    void started(long execution, Instant now) {
        executionId = execution;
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
