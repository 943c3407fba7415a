package org.shardproof.blobber.repair;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.node.worker.BestEffort;

/** Keeps one job going for each of the blobber's repair orders, and drops the slots that it no longer holds. */
public final class RebuildScheduler {
    private static final Logger LOG = Logger.getLogger(RebuildScheduler.class.getName());

    private final NodeContext node;
    private final Database database;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final StagingArea staging;
    private final LongSupplier freeBytes;
    private final BlobberJobs jobs;
    private final Map<String, ProgressCounter> counters = new ConcurrentHashMap<>();
    private final Map<String, LatestJobLock> turns = new ConcurrentHashMap<>();
    private final Set<String> paused = ConcurrentHashMap.newKeySet();

    public record Task(String allocationId, long startedAt, boolean paused, boolean closed, RebuildReport report) {}

    public RebuildScheduler(
            NodeContext node,
            Database database,
            LocalSlots localSlots,
            RecordReplica replica,
            StagingArea staging,
            LongSupplier freeBytes,
            BlobberJobs jobs) {
        this.freeBytes = freeBytes;
        this.node = node;
        this.database = database;
        this.localSlots = localSlots;
        this.replica = replica;
        this.staging = staging;
        this.jobs = jobs;
    }

    /** Returns whether any order stands. */
    public synchronized boolean step() {
        List<RepairOrder> orders = node.ledger().openRepairs(node.id()).stream()
                .map(Repair::order)
                .filter(this::isForThisBlobber)
                .toList();
        Set<String> ordered = orders.stream().map(RepairOrder::id).collect(Collectors.toSet());
        BestEffort.forEach(
                unclosed().stream()
                        .filter(task -> !ordered.contains(task.repairId()))
                        .toList(),
                task -> close(task, orders));
        // A restored ledger may still have an order open that was carried out long ago.
        List<RepairOrder> unseen = orders.stream()
                .filter(order ->
                        find(order.id()).filter(task -> !task.isClosed()).isEmpty())
                .toList();
        if (!unseen.isEmpty()) {
            database.update(entities -> unseen.forEach(order -> entities.merge(new RebuildEntity(order))));
        }
        BestEffort.forEach(orders, this::keepGoing);
        return !orders.isEmpty();
    }

    /** Takes an order up at once, rather than at the next poll. The ledger must still stand by it. */
    public RebuildReport submit(RepairOrder order) {
        ShardproofException.require(
                isForThisBlobber(order), ErrorCode.INVALID_SIGNATURE, "the order is not the ledger's for this blobber");
        step();
        return report(order.id());
    }

    public RebuildReport report(String repairId) {
        return report(find(repairId));
    }

    public RebuildProgress progress(String repairId) {
        RebuildReport report = report(repairId);
        return counters.getOrDefault(repairId, new ProgressCounter(report.bytes(), 0))
                .read(report.status(), node.clock().millis());
    }

    /** Those that are open, and then the latest. */
    public List<Task> tasks(int limit) {
        return database
                .read(entities -> entities.createQuery(
                                "select r from RebuildEntity r order by r.closed, r.startedAt desc",
                                RebuildEntity.class)
                        .setMaxResults(limit)
                        .getResultList())
                .stream()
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

    /** Goes on at once, without the pause that follows a failure. */
    public synchronized void resume(String repairId) {
        paused.remove(report(repairId).repairId());
        database.update(entities -> entities.find(RebuildEntity.class, repairId).rested());
        step();
    }

    /**
     * Data goes only on the ledger's word that the allocation is closed, or that every slot is sound without it, and never
     * because the ledger is silent, or has been restored to a time before this blobber's slot or the lease's extension.
     */
    public synchronized void dropIfNotNeeded(String allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        Optional<LocalSlotEntity> known =
                localSlots.terms(allocationId).map(terms -> localSlots.read(allocationId, LocalSlot::row));
        boolean replaced = !allocation.finalized()
                && allocation.slotOf(node.id()).isEmpty()
                && allocation.isWhole()
                && known.map(row -> row.isSucceededIn(allocation)).orElse(true)
                && !replica.isAheadOf(allocation);
        long now = node.clock().instant().getEpochSecond();
        boolean ended = allocation.canceled()
                || (allocation.finalized()
                        && known.filter(row -> row.isPaidBeyond(allocation, now))
                                .isEmpty());
        if ((replaced || ended)
                && unclosed().stream().noneMatch(task -> task.allocationId().equals(allocationId))) {
            localSlots.drop(allocationId);
            turns.remove(allocationId);
        }
    }

    /** For a job: the rebuild that an order calls for, if the order still stands. */
    public SlotRebuild open(String allocationId, String repairId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        RepairOrder order = allocation
                .repairBy(node.id())
                .filter(open -> open.id().equals(repairId) && isForThisBlobber(open))
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.INVALID_OPERATION, "the repair order no longer stands"));
        ProgressCounter progress =
                new ProgressCounter(report(repairId).bytes(), node.clock().millis());
        counters.put(repairId, progress);
        LatestJobLock.Turn turn =
                turns.computeIfAbsent(allocationId, id -> new LatestJobLock()).next();
        return new SlotRebuild(
                node, localSlots, replica, staging, allocation, new RebuildRecorder(database, order, progress), turn);
    }

    public RebuildReport report(SlotTerms terms, String repairId) {
        return report(find(repairId).filter(found -> found.allocationId().equals(terms.allocationId())));
    }

    private RebuildReport report(Optional<RebuildEntity> found) {
        RebuildEntity task = found.orElseThrow(
                () -> new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such repair"));
        return task.report(state(task));
    }

    private void keepGoing(RepairOrder order) {
        RebuildEntity task = find(order.id()).orElseThrow();
        BlobberJobs.State state = state(task);
        if (state == BlobberJobs.State.RUNNING || state == BlobberJobs.State.COMPLETED || paused.contains(order.id())) {
            return;
        }
        if (task.keepsFailingHere() || (task.isGettingNowhere() && othersCouldRebuild(order))) {
            handOver(order);
            return;
        }
        if (isResting(task) || !hasRoomFor(order)) {
            return;
        }
        if (task.executionId() == 0) {
            Allocation allocation = node.ledger().allocation(order.allocationId());
            long needed = localSlots.terms(allocation.id()).isPresent()
                            || localSlots.shards().hasAny(allocation.id())
                    ? 0
                    : allocation.version().tree(order.slot()).size();
            if (needed > freeBytes.getAsLong()) {
                change(
                        order,
                        row -> row.failed(new ShardproofException(
                                ErrorCode.IO_ERROR, "the disk has no room for the slot's " + needed + " bytes")));
                handOver(order);
                return;
            }
            localSlots.take(SlotTerms.of(allocation, node.id()));
        }
        long execution = state == BlobberJobs.State.INTERRUPTED ? restart(task, order) : start(order);
        change(order, row -> row.started(execution, node.clock().instant()));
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

    private void handOver(RepairOrder order) {
        node.ledger().submit(new Input.RepairFailed(order.id(), List.of(), true));
    }

    private void change(RepairOrder order, Consumer<RebuildEntity> change) {
        database.update(entities -> change.accept(entities.find(RebuildEntity.class, order.id())));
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

    /** A job that cannot be started is this blobber's own failure, so that the order does not wait here for ever. */
    private long start(RepairOrder order) {
        try {
            return jobs.start(node.name(), order);
        } catch (ShardproofException e) {
            change(order, row -> row.couldNotStart(e, node.clock().instant()));
            throw e;
        }
    }

    private boolean isResting(RebuildEntity task) {
        return task.isResting(node.clock().instant(), node.settings().period(Setting.REPAIR_RETRY_MILLIS));
    }

    /** Two jobs on one allocation would each clear away the other's work. */
    private boolean hasRoomFor(RepairOrder order) {
        List<RebuildEntity> running = unclosed().stream()
                .filter(task -> state(task) == BlobberJobs.State.RUNNING)
                .toList();
        return running.size() < node.settings().get(Setting.REPAIR_PARALLEL_TASKS)
                && running.stream().noneMatch(task -> task.allocationId().equals(order.allocationId()));
    }

    private void close(RebuildEntity task, List<RepairOrder> orders) {
        if (state(task) != BlobberJobs.State.RUNNING) {
            staging.discard(task.allocationId(), task.repairId());
            counters.remove(task.repairId());
            paused.remove(task.repairId());
            // What a withdrawn rebuild has fetched is kept only for an order that follows it.
            if (state(task) != BlobberJobs.State.COMPLETED
                    && localSlots.terms(task.allocationId()).isPresent()
                    && unclosed().stream()
                                    .filter(other -> other.allocationId().equals(task.allocationId()))
                                    .count()
                            == 1
                    && orders.stream().noneMatch(order -> order.allocationId().equals(task.allocationId()))) {
                localSlots.update(task.allocationId(), LocalSlot::dropOtherTrees);
                localSlots.sweep(task.allocationId());
            }
            boolean adopted = localSlots.terms(task.allocationId()).isPresent() && isAdopted(task);
            database.update(entities ->
                    entities.find(RebuildEntity.class, task.repairId()).close(adopted));
        } else if (!isAdopted(task)) {
            jobs.stop(task.executionId());
        }
    }

    /** The ledger closes an order as soon as its marker is redeemed, which may be while the job still tidies up. */
    private boolean isAdopted(RebuildEntity task) {
        return localSlots.read(task.allocationId(), local -> local.isRebuiltBy(task.repairId()));
    }

    private boolean isForThisBlobber(RepairOrder order) {
        return order.targetId().equals(node.id()) && node.ledger().key().signed(order);
    }

    private BlobberJobs.State state(RebuildEntity task) {
        return task.executionId() == 0 ? BlobberJobs.State.UNKNOWN : jobs.state(task.executionId(), task.repairId());
    }

    private Optional<RebuildEntity> find(String repairId) {
        return database.read(entities -> Optional.ofNullable(entities.find(RebuildEntity.class, repairId)));
    }

    private List<RebuildEntity> unclosed() {
        return database.read(entities -> entities.createQuery(
                        "select r from RebuildEntity r where r.closed = false", RebuildEntity.class)
                .getResultList());
    }
}
