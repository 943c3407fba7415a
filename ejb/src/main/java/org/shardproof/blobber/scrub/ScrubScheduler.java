package org.shardproof.blobber.scrub;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.loss.LossReporter;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.NodeContext;

/** Starts a scrub once a period or on demand, and keeps its job going until it has read everything. */
public final class ScrubScheduler {
    private final NodeContext node;
    private final ScrubRepository repository;
    private final LocalSlots localSlots;
    private final Predicate<AllocationId> inTrash;
    private final LossReporter losses;
    private final BlobberJobs jobs;
    private final Object recording = new Object();
    private @Nullable Scrubber latest;
    private volatile boolean paused;
    private volatile boolean launchFailed;
    private long lastStart = Long.MIN_VALUE / 2;

    public ScrubScheduler(
            NodeContext node,
            ScrubRepository repository,
            LocalSlots localSlots,
            Predicate<AllocationId> inTrash,
            LossReporter losses,
            BlobberJobs jobs) {
        this.node = node;
        this.repository = repository;
        this.localSlots = localSlots;
        this.inTrash = inTrash;
        this.losses = losses;
        this.jobs = jobs;
        // A new blobber has nothing to read, so its first scrub comes after a period.
        if (repository.find().isEmpty()) {
            repository.replace(0, TaskState.SUCCESS, node.clock().millis());
        }
    }

    /** A scrub counts as done only once the ledger knows of what it found. */
    public synchronized void step() {
        losses.report();
        ScrubEntity row = row();
        ScrubReport report = row.report();
        long now = node.clock().millis();
        if (report.status() == TaskState.SUCCESS) {
            if (Math.abs(now - row.startedAt()) >= node.settings().get(Setting.SCRUB_PERIOD_MILLIS)) {
                start();
            }
            return;
        }
        BlobberJobs.State state = state(report);
        if (state == BlobberJobs.State.COMPLETED) {
            losses.report();
            // A stop can come too late, when the job has read its last shard.
            paused = false;
            repository.update(entity -> entity.set(TaskState.SUCCESS, report.executionId()));
        } else if (state != BlobberJobs.State.RUNNING
                && !paused
                && Math.abs(now - lastStart) >= node.settings().get(Setting.REPAIR_RETRY_MILLIS)) {
            // The position is stored with the totals, so a new job continues from it just as a restarted one would.
            launch();
        }
    }

    /**
     * Starts a scrub, or resumes the current one. That has passed some shards already, so a caller that needs all of
     * them checked now must start another after it.
     * Throws if no job can be started for it.
     */
    public synchronized ScrubReport start() {
        paused = false;
        ScrubReport last = row().report();
        if (last.status() == TaskState.SUCCESS) {
            repository.replace(last.run() + 1, TaskState.PENDING, node.clock().millis());
        }
        BlobberJobs.State state = state(row().report());
        if (state != BlobberJobs.State.RUNNING && state != BlobberJobs.State.COMPLETED) {
            launch();
        }
        return status();
    }

    /** The job stops at its next checkpoint, and stays so until {@link #start}, or until the server restarts. */
    public synchronized void pause() {
        ScrubReport report = status();
        paused = report.status() != TaskState.SUCCESS;
        if (paused && state(report) == BlobberJobs.State.RUNNING) {
            jobs.stop(report.executionId());
        }
    }

    public boolean isPaused() {
        return paused;
    }

    /** In Unix milliseconds. */
    public long startedAt() {
        return row().startedAt();
    }

    /** A scrub whose job could not be started has the status {@code ERROR}, until a later try succeeds. */
    public ScrubReport status() {
        ScrubReport report = row().report();
        return launchFailed && report.status() != TaskState.SUCCESS
                ? report.with(TaskState.ERROR, report.executionId())
                : report;
    }

    /** Checks one file's shard, or one piece of it, before it returns. */
    public ScrubReport checkNow(AllocationId allocationId, RemotePath path, @Nullable Long piece) {
        Scrubber.Position position = new Scrubber.Position(allocationId, path.check());
        ShardproofException.require(
                localSlots.read(
                        allocationId,
                        local -> local.tree()
                                .at(path)
                                .filter(entry -> !entry.isDirectory())
                                .isPresent()),
                ErrorCode.NOT_FOUND,
                "this blobber has no such file");
        Scrubber scrubber = new Scrubber(localSlots, inTrash, () -> {});
        List<Scrubber.Checked> checked =
                List.of(piece == null ? scrubber.check(position) : scrubber.checkPiece(position, piece));
        recordLosses(checked);
        losses.report();
        return Scrubber.sum(new ScrubReport(0, 0, TaskState.SUCCESS, 0, 0, 0, List.of()), checked);
    }

    /** For a job, which takes the scrub over from any earlier one that still runs. */
    public Scrubber open() {
        Scrubber scrubber = new Scrubber(
                localSlots,
                inTrash,
                new Throttle(node.settings().get(Setting.SCRUB_BYTES_PER_SECOND), System::nanoTime, Parallel::pause)
                        ::block);
        synchronized (recording) {
            latest = scrubber;
        }
        return scrubber;
    }

    public Scrubber.Position position() {
        return row().position();
    }

    /**
     * Records any loss before the position moves past it. The totals and the position are stored together, so nothing
     * counts twice.
     */
    public void record(Scrubber scrubber, List<Scrubber.Checked> checked) {
        recordLosses(checked);
        synchronized (recording) {
            ShardproofException.require(
                    scrubber.equals(latest), ErrorCode.CONFLICT, "a later job has taken the scrub over");
            repository.update(entity -> entity.add(checked));
        }
    }

    private void recordLosses(List<Scrubber.Checked> checked) {
        checked.stream()
                .filter(one -> one.problem() != null)
                .map(one -> one.position().allocationId())
                .distinct()
                .forEach(losses::record);
    }

    private BlobberJobs.State state(ScrubReport report) {
        return report.executionId() == 0 ? BlobberJobs.State.UNKNOWN : jobs.state(report.executionId(), node.name());
    }

    private void launch() {
        lastStart = node.clock().millis();
        long execution;
        try {
            execution = jobs.startScrub(node.name());
        } catch (RuntimeException e) {
            launchFailed = true;
            throw e;
        }
        launchFailed = false;
        repository.update(entity -> entity.set(TaskState.HANDLING, execution));
    }

    private ScrubEntity row() {
        return repository.find().orElseThrow();
    }
}
