package org.shardproof.ledger.sampling;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** The sampler's rules, each within one database transaction. */
public final class SamplingService {
    /** A blobber that has stalled is tried again so many times a cycle. */
    private static final int RETRIES_PER_CYCLE = 60;

    private final EntityManager entities;
    private final Settings settings;
    private final NodeRepository registry;
    private final long round;
    private final SampleFreshness freshness;

    public SamplingService(EntityManager entities, Settings settings) {
        this.entities = entities;
        this.settings = settings;
        this.registry = new NodeRepository(entities);
        this.round = new ChainRepository(entities).height();
        this.freshness = new SampleFreshness(
                settings,
                new ChainRepository(entities)
                        .latest()
                        .map(RoundHeader::creationDate)
                        .orElse(0L));
    }

    /** Only a reader that may read the whole allocation can have the ledger look. What is not owed is passed over. */
    public void report(String senderId, Input.ReportBadBlocks report) {
        AllocationRepository allocations = new AllocationRepository(entities);
        Allocation allocation = allocations.view(allocations.requireOpen(report.allocationId()), round);
        ShardproofException.require(
                allocation.ownerId().equals(senderId)
                        || allocation.repairBy(senderId).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "only the owner, or a blobber with a repair order, can report bad blocks");
        ShardproofException.require(
                report.blocks() >= 1 && report.blocks() <= SampleTask.MAX_BLOCKS,
                ErrorCode.INVALID_PARAMETERS,
                "a report names 1 to " + SampleTask.MAX_BLOCKS + " blocks");
        allocations.slots(allocation.id()).stream()
                .filter(slot -> slot.index() == report.slot() && entities.find(SampleEntity.class, slot.id()) == null)
                .flatMap(slot ->
                        Sample.of(entities, slot, report.pathHash(), report.firstBlock(), report.blocks()).stream())
                .filter(sample -> sample.isOwed(entities))
                .forEach(sample -> entities.persist(SampleEntity.reported(sample, round)));
    }

    /** The blobbers that are new, whose next sample is due, or that cannot wait for it. */
    List<String> due() {
        boolean proofsRun = registry.proofsRun(round, settings);
        Stream<String> early = entities.createQuery(
                        "select n from NodeEntity n, SampleEntity s where s.id = n.id and s.stage = ?1 and s.since > ?2 and n.healthyUntil >= ?3 order by n.id",
                        NodeEntity.class)
                .setParameter(1, SampleEntity.Stage.WAITING)
                .setParameter(2, retry())
                .setParameter(3, round)
                .getResultStream()
                .filter(blobber -> proofsRun ? freshness.isLate(blobber) : freshness.isDueWithoutProofs(blobber))
                .map(NodeEntity::id);
        return Stream.concat(scheduled().stream(), early).toList();
    }

    private List<String> scheduled() {
        return entities.createQuery(
                        "select n.id from NodeEntity n where n.role = ?1 and not exists (select s from SampleEntity s where s.id = n.id"
                                + " and (s.stage <> ?2 or s.since > ?3)) order by n.id",
                        String.class)
                .setParameter(1, Role.BLOBBER)
                .setParameter(2, SampleEntity.Stage.WAITING)
                .setParameter(3, round)
                .getResultList();
    }

    List<SampleEntity> at(SampleEntity.Stage stage) {
        return entities.createQuery(
                        "select s from SampleEntity s where s.stage = ?1 order by s.since, s.id", SampleEntity.class)
                .setParameter(1, stage)
                .getResultList();
    }

    /** A new blobber gets a random place in the cycle, which spreads the work over it. */
    void issue(String blobberId, RandomGenerator random, Wallet ledger) {
        SampleEntity row = entities.find(SampleEntity.class, blobberId);
        if (row == null) {
            entities.persist(new SampleEntity(blobberId, round + random.nextLong(cycle())));
            return;
        }
        NodeEntity blobber = registry.require(blobberId);
        Optional<Sample> sample =
                row.sample().filter(owed -> owed.isOwed(entities)).or(() -> Sample.draw(entities, blobberId, random));
        List<NodeEntity> checkers = checkersOf(blobber);
        if (sample.isEmpty() && Sample.slotsOf(entities, blobberId).isEmpty()) {
            passed(blobber);
            row.await(round + cycle(), null);
        } else if (sample.isEmpty()) {
            // The draws fell on what it has yet to seal, or is known to lack.
            blobber.answered();
            row.await(retry(), null);
        } else if ((checkers.isEmpty() || freshness.isLate(blobber))
                && (blobber.isOnline(round) || blobber.isUnresponsive())) {
            row.takeOver(sample.get(), round);
        } else if (checkers.isEmpty()) {
            row.await(retry(), row.sample().orElse(null));
        } else {
            row.issue(
                    sample.get(),
                    task(
                            sample.get(),
                            checkers.get(random.nextInt(checkers.size())).id(),
                            random,
                            ledger),
                    round);
        }
    }

    SampleTask task(Sample sample, String checkerId, RandomGenerator random, Wallet ledger) {
        byte[] id = new byte[Hashes.BYTES];
        random.nextBytes(id);
        return SampleTask.of(
                Hashes.hex(id),
                checkerId,
                registry.require(sample.debt().blobberId()).party(),
                sample.blocks(),
                ledger);
    }

    boolean isUnchanged(SampleEntity read) {
        SampleEntity now = entities.find(SampleEntity.class, read.id());
        return now != null && now.stage() == read.stage() && now.round() == read.round();
    }

    /** Whether the checker has had the task for longer than a node may keep silent. */
    boolean isOverdue(SampleEntity row) {
        return round - row.round() > settings.get(Setting.HEALTH_WINDOW_ROUNDS);
    }

    /** The same piece goes to a checker that is drawn anew. But a stalled blobber loses its slots if it waits too long for one. */
    void reassign(String id) {
        SampleEntity row = entities.find(SampleEntity.class, id);
        if (row.hasStalled() && row.sample().orElseThrow().isOwed(entities)) {
            row.recheckUnaccused();
        } else {
            row.await(round, row.sample().orElse(null));
        }
    }

    void checked(String id, SampleStatus status) {
        SampleEntity row = entities.find(SampleEntity.class, id);
        NodeEntity blobber = registry.require(row.blobberId());
        SampleTask task = row.task();
        RangeProof proof = status.proof();
        boolean served = status.status() == TaskState.SUCCESS;
        if (served && proof != null && task.blocks().areProvedBy(proof)) {
            passed(blobber);
            row.await(row.round() + cycle(), null);
        } else if (served) {
            registry.note(
                    registry.require(task.checkerId()),
                    round,
                    NodeEvent.Kind.COVER_UP,
                    "said that " + blobber.name() + " had served, and could not show it",
                    evidence(row, row.sample().orElseThrow(), null));
            row.recheckUnaccused();
        } else if (!row.sample().orElseThrow().isOwed(entities)) {
            row.await(round, null);
        } else if (blobber.isOnline(round) || blobber.isUnresponsive()) {
            row.accuse();
        } else {
            // That it is down is known already.
            row.await(retry(), row.sample().orElseThrow());
        }
    }

    void rechecked(String id, Recheck.Result result) {
        SampleEntity row = entities.find(SampleEntity.class, id);
        NodeEntity blobber = registry.require(row.blobberId());
        List<Recheck.Failure> failed = result.failed().stream()
                .filter(failure -> failure.sample().isOwed(entities))
                .toList();
        if (!failed.isEmpty()) {
            failed.forEach(failure -> new AllocationRepository(entities)
                    .slot(failure.sample().debt().slotId())
                    .failCheck(RepairOrder.Reason.FAILED_SAMPLE));
            blobber.failedSample();
            // The samples may all have fallen on its largest slot, so its last pass no longer vouches for the others.
            blobber.checked(0);
            registry.note(
                    blobber,
                    round,
                    NodeEvent.Kind.FAILED_SAMPLE,
                    failed.size() + " of " + result.asked() + " samples were wrong or missing",
                    evidence(row, failed.get(0).sample(), failed.get(0).finding()));
        }
        Sample stalled = result.stalled();
        if (row.isReport()) {
            entities.remove(row);
        } else if (stalled != null) {
            // A restart excuses one stall, and not the next. So does having been asked by the ledger alone.
            if (row.hasStalled()
                    ? blobber.isOnline(round)
                    : !row.isTakenOver() && blobber.wasOnlineThroughout(row.round(), round)) {
                blobber.stalled(round);
                registry.note(
                        blobber,
                        round,
                        NodeEvent.Kind.UNRESPONSIVE,
                        "it sends health checks, and served neither its checker nor the ledger",
                        evidence(row, stalled, Finding.NO_ANSWER));
            }
            row.stalled(retry(), stalled);
        } else {
            blobber.answered();
            if (result.failed().isEmpty()) {
                passed(blobber);
                clear(row, blobber, result.asked());
            }
            row.await(row.round() + cycle(), null);
        }
    }

    private void passed(NodeEntity blobber) {
        blobber.answered();
        blobber.checked(freshness.now());
    }

    private void clear(SampleEntity row, NodeEntity blobber, int samples) {
        if (row.wasAccusedByChecker() && blobber.wasOnlineThroughout(row.round(), round)) {
            NodeEntity checker = registry.require(row.task().checkerId());
            Evidence served = evidence(row, row.sample().orElseThrow(), Finding.SERVED);
            registry.note(
                    blobber,
                    round,
                    NodeEvent.Kind.CLEARED,
                    "accused by " + checker.name() + ", and passed " + samples + " samples",
                    served);
            registry.note(
                    checker,
                    round,
                    NodeEvent.Kind.FALSE_ACCUSATION,
                    "accused " + blobber.name() + ", which passed " + samples + " samples",
                    served);
        }
    }

    /** A block that a reader reported, or that the ledger drew or took by itself, has no checker. */
    private Evidence evidence(SampleEntity row, Sample sample, @Nullable Finding finding) {
        boolean checked = !row.isReport() && !row.isTakenOver() && row.sample().equals(Optional.of(sample));
        return sample.evidence(entities, checked ? row.task().checkerId() : "", finding);
    }

    /** Validators, so that no node checks itself; and in another failure domain, if there is one. */
    private List<NodeEntity> checkersOf(NodeEntity blobber) {
        List<NodeEntity> all = registry.validators(round);
        List<NodeEntity> apart = all.stream()
                .filter(node -> !node.failureDomain().equals(blobber.failureDomain()))
                .toList();
        return apart.isEmpty() ? all : apart;
    }

    private long cycle() {
        return settings.get(Setting.SAMPLING_CYCLE_ROUNDS);
    }

    private long retry() {
        return round + Limits.ceilDiv(cycle(), RETRIES_PER_CYCLE);
    }
}
