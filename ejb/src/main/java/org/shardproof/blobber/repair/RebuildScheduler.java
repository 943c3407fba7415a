package org.shardproof.blobber.repair;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongPredicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/** Keeps one job going for each of the blobber's repair orders. */
public final class RebuildScheduler {
    private static final Logger LOG = Logger.getLogger(RebuildScheduler.class.getName());

    private final NodeContext node;
    private final RebuildRepository repository;
    private final LocalSlots localSlots;
    private final SlotRebuildFactory factory;
    private final RebuildCleanup cleanup;
    private final LongPredicate makeRoom;
    private final BlobberJobs jobs;
    private final Map<String, ProgressCounter> counters = new ConcurrentHashMap<>();
    private final Set<String> paused = ConcurrentHashMap.newKeySet();

    public record Task(
            AllocationId allocationId, long startedAt, boolean paused, boolean closed, RebuildReport report) {}

    public RebuildScheduler(
            NodeContext node,
            RebuildRepository repository,
            LocalSlots localSlots,
            SlotRebuildFactory factory,
            RebuildCleanup cleanup,
            LongPredicate makeRoom,
            BlobberJobs jobs) {
        this.node = node;
        this.repository = repository;
        this.localSlots = localSlots;
        this.factory = factory;
        this.cleanup = cleanup;
        this.makeRoom = makeRoom;
        this.jobs = jobs;
    }

    /** Returns whether any order is open. */
    public synchronized boolean step() {
        List<RepairOrder> orders = node.ledger().openRepairs(node.id()).stream()
                .map(Repair::order)
                .filter(this::isForThisBlobber)
                .toList();
        Set<String> ordered = orders.stream().map(RepairOrder::id).collect(Collectors.toSet());
        BestEffort.forEach(
                repository.allOpen().stream()
                        .filter(task -> !ordered.contains(task.repairId()))
                        .toList(),
                this::close);
        // A restored ledger may still have an order open that was carried out long ago.
        List<RepairOrder> unseen = orders.stream()
                .filter(order -> repository
                        .find(order.id())
                        .filter(task -> !task.isClosed())
                        .isEmpty())
                .toList();
        repository.create(unseen);
        BestEffort.forEach(orders, this::ensureRunning);
        return !orders.isEmpty();
    }

    /** Starts on an order now, instead of at the next poll. The order must still be open on the ledger. */
    public RebuildReport submit(RepairOrder order) {
        ShardproofException.require(
                isForThisBlobber(order), ErrorCode.INVALID_SIGNATURE, "the order is not the ledger's for this blobber");
        step();
        return report(order.id());
    }

    public RebuildReport report(String repairId) {
        return report(repository.find(repairId));
    }

    public RebuildProgress progress(String repairId) {
        RebuildReport report = report(repairId);
        return counters.getOrDefault(repairId, new ProgressCounter(report.bytes(), 0))
                .read(report.status(), node.clock().millis());
    }

    /** The open ones first, and then the newest. */
    public List<Task> tasks(int limit) {
        return repository.latest(limit).stream()
                .map(task -> task.describe(paused.contains(task.repairId()), state(task)))
                .toList();
    }

    /** The job stops at its next checkpoint, and stays so until it is resumed or the server restarts. */
    public synchronized void pause(String repairId) {
        RebuildReport report = report(repairId);
        paused.add(repairId);
        if (report.status() == TaskState.HANDLING) {
            jobs.stop(report.executionId());
        }
    }

    /** Continues at once, without the backoff that follows a failure. */
    public synchronized void resume(String repairId) {
        paused.remove(report(repairId).repairId());
        repository.update(repairId, RebuildEntity::resetBackoff);
        step();
    }

    /** Runs the action only if no rebuild of the allocation is open, and starts none meanwhile. */
    public synchronized void unlessRebuilding(AllocationId allocationId, Runnable action) {
        if (repository.openFor(allocationId).isEmpty()) {
            action.run();
        }
    }

    /** Frees what is kept in memory for an allocation whose data has been deleted. */
    public void forget(AllocationId allocationId) {
        factory.forget(allocationId);
    }

    /** For a job: the rebuild that an order calls for, if the order is still open. */
    public SlotRebuild open(AllocationId allocationId, String repairId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        RepairOrder order = allocation
                .repairBy(node.id())
                .filter(open -> open.id().equals(repairId) && isForThisBlobber(open))
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.INVALID_OPERATION, "the repair order no longer stands"));
        ProgressCounter progress =
                new ProgressCounter(report(repairId).bytes(), node.clock().millis());
        counters.put(repairId, progress);
        return factory.create(allocation, order, progress);
    }

    public RebuildReport report(SlotTerms terms, String repairId) {
        return report(
                repository.find(repairId).filter(found -> found.allocationId().equals(terms.allocationId())));
    }

    private RebuildReport report(Optional<RebuildEntity> found) {
        RebuildEntity task = found.orElseThrow(
                () -> new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such repair"));
        return task.report(state(task));
    }

    private void ensureRunning(RepairOrder order) {
        RebuildEntity task = repository.find(order.id()).orElseThrow();
        BlobberJobs.State state = state(task);
        if (state == BlobberJobs.State.RUNNING || state == BlobberJobs.State.COMPLETED || paused.contains(order.id())) {
            return;
        }
        if (task.keepsFailingLocally() || (task.isStalled() && othersCouldRebuild(order))) {
            decline(order);
            return;
        }
        if (isBackingOff(task) || !mayStartJobFor(order)) {
            return;
        }
        if (task.executionId() == 0) {
            Allocation allocation = node.ledger().allocation(order.allocationId());
            long needed = localSlots.terms(allocation.id()).isPresent()
                            || localSlots.shards().hasAny(allocation.id())
                    ? 0
                    : allocation.version().tree(order.slot()).size();
            if (!makeRoom.test(needed)) {
                repository.update(
                        order.id(),
                        row -> row.failed(new ShardproofException(
                                ErrorCode.IO_ERROR, "the disk has no room for the slot's " + needed + " bytes")));
                decline(order);
                return;
            }
            localSlots.storeTerms(SlotTerms.of(allocation, node.id()));
        }
        long execution = state == BlobberJobs.State.INTERRUPTED ? restart(task, order) : start(order);
        repository.update(order.id(), row -> row.started(execution, node.clock().instant()));
    }

    private boolean othersCouldRebuild(RepairOrder order) {
        Allocation allocation = node.ledger().allocation(order.allocationId());
        return allocation.blobberDetails().stream()
                        .filter(slot -> slot.slot() != order.slot()
                                && slot.state() == SlotState.HEALTHY
                                && slot.gaps().isEmpty())
                        .count()
                >= allocation.layout().data();
    }

    private void decline(RepairOrder order) {
        node.ledger().submit(new Input.RepairFailed(order.id(), List.of(), true));
    }

    /** A new job loses only the checkpoint: the shards that are sound are not fetched again. */
    private long restart(RebuildEntity task, RepairOrder order) {
        try {
            return jobs.restart(task.executionId());
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "execution " + task.executionId() + " cannot be restarted; starting afresh", e);
            return start(order);
        }
    }

    /** A job that cannot be started counts as a local failure, so that the blobber declines the order in the end. */
    private long start(RepairOrder order) {
        try {
            return jobs.start(node.name(), order);
        } catch (ShardproofException e) {
            repository.update(
                    order.id(), row -> row.couldNotStart(e, node.clock().instant()));
            throw e;
        }
    }

    private boolean isBackingOff(RebuildEntity task) {
        return task.isBackingOff(node.clock().instant(), node.settings().period(Setting.REPAIR_RETRY_MILLIS));
    }

    /** Only one job runs for an allocation, since two would each delete the other's work. */
    private boolean mayStartJobFor(RepairOrder order) {
        List<RebuildEntity> running = repository.allOpen().stream()
                .filter(task -> state(task) == BlobberJobs.State.RUNNING)
                .toList();
        return running.size() < node.settings().get(Setting.REPAIR_PARALLEL_TASKS)
                && running.stream().noneMatch(task -> task.allocationId().equals(order.allocationId()));
    }

    private void close(RebuildEntity task) {
        BlobberJobs.State state = state(task);
        if (state != BlobberJobs.State.RUNNING) {
            cleanup.after(task, state == BlobberJobs.State.COMPLETED);
            counters.remove(task.repairId());
            paused.remove(task.repairId());
            boolean adopted = localSlots.terms(task.allocationId()).isPresent() && isAdopted(task);
            repository.update(task.repairId(), row -> row.close(adopted));
        } else if (!isAdopted(task)) {
            jobs.stop(task.executionId());
        }
    }

    /** The ledger closes an order as soon as its marker is redeemed, which may be while the job is still cleaning up. */
    private boolean isAdopted(RebuildEntity task) {
        return localSlots.read(task.allocationId(), local -> local.isRebuiltBy(task.repairId()));
    }

    private boolean isForThisBlobber(RepairOrder order) {
        return order.targetId().equals(node.id()) && node.ledger().key().signed(order);
    }

    private BlobberJobs.State state(RebuildEntity task) {
        return task.executionId() == 0 ? BlobberJobs.State.UNKNOWN : jobs.state(task.executionId(), task.repairId());
    }
}
