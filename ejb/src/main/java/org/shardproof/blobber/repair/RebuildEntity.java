package org.shardproof.blobber.repair;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.ShardContent;

/** The blobber's work on one repair order. The execution id is 0 until a job has been started. */
@Entity
@Table(name = "rebuild")
public class RebuildEntity {
    private static final int MAX_DOUBLINGS = 4;
    private static final int MAX_LOCAL_FAILURES = 2;
    private static final int MAX_TRIES_WITHOUT_PROGRESS = 12;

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

    /** Batch may forget an execution, or fail one after its work is done. */
    @Column
    private boolean succeeded;

    @Column
    private long shards;

    @Column
    private long bytes;

    @Column
    private String error = "";

    /** How often this blobber's own disk or job repository has failed it. */
    @Column(name = "own_failures")
    private int localFailures;

    /** How many tries have failed for lack of sources since a shard was last rebuilt. */
    @Column(name = "fruitless")
    private int triesWithoutProgress;

    @Column(name = "bad_sources")
    private String badSources = "[]";

    /** The roots of the shards that could not be rebuilt at the first try. */
    @Column(name = "passed_over")
    private String skippedShards = "[]";

    protected RebuildEntity() {}

    RebuildEntity(RepairOrder order) {
        this.repairId = order.id();
        this.allocationId = order.allocationId().hex();
    }

    String repairId() {
        return repairId;
    }

    AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    long executionId() {
        return executionId;
    }

    /** Each try doubles the pause, up to a limit, because Batch keeps a record of every execution. */
    boolean isBackingOff(Instant now, Duration retry) {
        Duration pause = retry.multipliedBy(1L << Math.min(Math.max(0, attempts - 1), MAX_DOUBLINGS));
        return attempts > 0
                && Duration.between(Instant.ofEpochMilli(startedAt), now).abs().compareTo(pause) < 0;
    }

    void started(long execution, Instant now) {
        executionId = execution;
        attempts++;
        startedAt = now.toEpochMilli();
    }

    void couldNotStart(ShardproofException failure, Instant now) {
        started(executionId, now);
        error = failure.getMessage();
        localFailures++;
    }

    void resetBackoff() {
        attempts = 0;
    }

    RebuildScheduler.Task describe(boolean paused, BlobberJobs.State state) {
        RebuildReport report = report(state);
        // A stop can come too late.
        return new RebuildScheduler.Task(
                new AllocationId(allocationId),
                startedAt,
                paused && !closed && report.status() != TaskState.SUCCESS,
                closed,
                report);
    }

    void count(ShardContent shard) {
        shards++;
        triesWithoutProgress = 0;
        bytes += shard.size();
    }

    void failed(ShardproofException failure) {
        error = failure.getMessage();
        localFailures += failure.code() == ErrorCode.IO_ERROR ? 1 : 0;
        triesWithoutProgress += failure.code() == ErrorCode.TOO_FEW_SHARDS ? 1 : 0;
    }

    List<Hash> skippedShards() {
        return List.of(Json.parse(skippedShards, Hash[].class));
    }

    void skipShard(Hash validationRoot) {
        skippedShards = Json.text(Stream.concat(skippedShards().stream(), Stream.of(validationRoot))
                .distinct()
                .toList());
    }

    void succeeded() {
        succeeded = true;
        error = "";
    }

    boolean isStalled() {
        return triesWithoutProgress >= MAX_TRIES_WITHOUT_PROGRESS;
    }

    boolean keepsFailingLocally() {
        return localFailures >= MAX_LOCAL_FAILURES;
    }

    void addBadSources(Collection<String> sources) {
        badSources = Json.text(Stream.concat(badSources().stream(), sources.stream())
                .distinct()
                .toList());
    }

    boolean isClosed() {
        return closed;
    }

    /** A job may be killed between adopting the tree and saying so. */
    void close(boolean adopted) {
        succeeded |= adopted;
        closed = true;
    }

    RebuildReport report(BlobberJobs.State state) {
        TaskState status =
                switch (state) {
                    case RUNNING -> TaskState.HANDLING;
                    case COMPLETED -> TaskState.SUCCESS;
                    case INTERRUPTED -> succeeded ? TaskState.SUCCESS : TaskState.ERROR;
                    case UNKNOWN -> withoutJob();
                };
        String cause = status == TaskState.ERROR && error.isEmpty()
                ? (closed ? "the order was withdrawn" : "the job was interrupted, and will go on")
                : error;
        return new RebuildReport(
                repairId, executionId, status, shards, bytes, status == TaskState.SUCCESS ? "" : cause, badSources());
    }

    private TaskState withoutJob() {
        if (succeeded) {
            return TaskState.SUCCESS;
        }
        return closed || !error.isEmpty() ? TaskState.ERROR : TaskState.PENDING;
    }

    private List<String> badSources() {
        return List.of(Json.parse(badSources, String[].class));
    }
}
