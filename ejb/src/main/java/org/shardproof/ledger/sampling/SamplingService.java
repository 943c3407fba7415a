package org.shardproof.ledger.sampling;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.AllocationViews;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeEventRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.ValidatorPool;
import org.shardproof.ledger.trail.AuditTrail;

/** The sampler's rules, each within one database transaction. */
public final class SamplingService {
    /** A blobber that has stalled is tried again so many times a cycle. */
    private static final int RETRIES_PER_CYCLE = 60;

    private final SampleRepository samples;
    private final SampleDraw draw;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final AllocationViews views;
    private final NodeRepository nodes;
    private final NodeEventRepository events;
    private final AuditTrail trail;
    private final ValidatorPool validators;
    private final SampleFreshness freshness;
    private final long round;
    private final Settings settings;
    private final SampleRate rate;

    public SamplingService(
            SampleRepository samples,
            SampleDraw draw,
            AllocationRepository allocations,
            SlotRepository slots,
            AllocationViews views,
            NodeRepository nodes,
            NodeEventRepository events,
            AuditTrail trail,
            ValidatorPool validators,
            SampleFreshness freshness,
            long round) {
        this.samples = samples;
        this.draw = draw;
        this.allocations = allocations;
        this.slots = slots;
        this.views = views;
        this.nodes = nodes;
        this.events = events;
        this.trail = trail;
        this.validators = validators;
        this.freshness = freshness;
        this.round = round;
        this.settings = freshness.settings();
        this.rate = SampleRate.of(settings);
    }

    /** Only a reader that may read the whole allocation can have the ledger look. What is not owed is passed over. */
    public void report(String senderId, Input.ReportBadBlocks report) {
        Allocation allocation = views.of(allocations.requireOpen(report.allocationId()), round);
        ShardproofException.require(
                allocation.ownerId().equals(senderId)
                        || allocation.repairBy(new NodeId(senderId)).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "only the owner, or a blobber with a repair order, can report bad blocks");
        ShardproofException.require(
                report.blocks() >= 1 && report.blocks() <= SampleTask.MAX_BLOCKS,
                ErrorCode.INVALID_PARAMETERS,
                "a report names 1 to " + SampleTask.MAX_BLOCKS + " blocks");
        slots.of(allocation.id()).stream()
                .filter(slot ->
                        slot.index() == report.slot() && samples.find(slot.id()).isEmpty())
                .flatMap(slot -> draw.of(slot, report.pathHash(), report.firstBlock(), report.blocks()).stream())
                .filter(draw::isOwed)
                .forEach(sample -> samples.add(SampleEntity.reported(sample, round)));
    }

    public void enrol(NodeId blobberId) {
        if (samples.find(blobberId.hex()).isEmpty()) {
            samples.add(new SampleEntity(blobberId, 0));
        }
    }

    /** The blobbers whose next task is due, or that cannot wait for it. */
    List<NodeId> due() {
        long wait = freshness.longestWait(validators.proofsRun(round, settings));
        Stream<NodeId> early = nodes.checkedOutside(freshness.now() - wait, freshness.now() + wait, round).stream()
                .map(NodeEntity::id)
                .filter(id ->
                        waiting(id).filter(row -> row.round() > retryRound()).isPresent());
        return Stream.concat(samples.scheduled(round).stream(), early).toList();
    }

    /** All that it still owes, and new ones. A blobber that is down gets no more than one new one, since it is asked again and again. */
    List<Sample> next(NodeId blobberId, RandomGenerator random) {
        SampleEntity row = samples.find(blobberId.hex()).orElseThrow();
        List<Sample> next =
                new ArrayList<>(row.samples().stream().filter(draw::isOwed).toList());
        int wanted = nodes.require(blobberId).isOnline(round) ? rate.due(row.coveredUntil(), round) : 1;
        if (next.size() < wanted) {
            next.addAll(draw.draw(blobberId, wanted - next.size(), random));
        }
        return next;
    }

    /** A new blobber only gets a random place in the cycle, which spreads the work over it. */
    void issue(NodeId blobberId, List<Sample> drawn, RandomGenerator random, Wallet ledger) {
        SampleEntity row = waiting(blobberId).orElse(null);
        if (row == null) {
            // Another of the ledger's servers has come first.
            return;
        } else if (row.round() == 0) {
            row.schedule(round + random.nextLong(rate.cycle()), List.of());
            return;
        }
        NodeEntity blobber = nodes.require(blobberId);
        Optional<NodeEntity> checker = checkerOf(blobber, random);
        if (drawn.isEmpty() && draw.hasNothingToDraw(blobberId)) {
            recordPass(blobber);
            row.schedule(round + rate.cycle(), List.of());
        } else if (drawn.isEmpty()) {
            // The draws fell on what it has yet to confirm, or is known to lack.
            blobber.markResponsive();
            row.schedule(retryRound(), List.of());
        } else if ((checker.isEmpty() || freshness.isLate(blobber))
                && (blobber.isOnline(round) || blobber.isUnresponsive())) {
            row.takeOver(drawn, round);
        } else if (checker.isEmpty()) {
            row.schedule(retryRound(), row.samples());
        } else {
            row.issue(drawn, task(drawn, checker.get().id(), random, ledger), round);
        }
    }

    /** A block that was drawn twice, as happens where there is little data, is asked for once. */
    SampleTask task(List<Sample> drawn, NodeId checkerId, RandomGenerator random, Wallet ledger) {
        byte[] id = new byte[Hashes.BYTES];
        random.nextBytes(id);
        return SampleTask.of(
                Hashes.hex(id),
                checkerId,
                nodes.require(drawn.get(0).shard().blobberId()).party(),
                drawn.stream().map(Sample::blocks).distinct().toList(),
                ledger);
    }

    List<Sample> drawFor(NodeId blobberId, long count, RandomGenerator random) {
        return draw.draw(blobberId, count, random);
    }

    List<SampleEntity> at(SampleEntity.Stage stage) {
        return samples.at(stage);
    }

    Challenge.Validator checker(NodeId id) {
        return new Challenge.Validator(id, nodes.require(id).url());
    }

    boolean isUnchanged(SampleEntity read) {
        return samples.find(read.id())
                .filter(now -> now.stage() == read.stage() && now.round() == read.round())
                .isPresent();
    }

    /** Whether the checker has had the task for longer than a node may keep silent. */
    boolean isOverdue(SampleEntity row) {
        return round - row.round() > settings.get(Setting.HEALTH_WINDOW_ROUNDS);
    }

    /** The same samples go to a checker that is drawn anew. But a stalled blobber loses its slots if it waits too long for one. */
    void reassign(String id) {
        SampleEntity row = samples.find(id).orElseThrow();
        if (row.hasStalled() && draw.isOwed(row.sample().orElseThrow())) {
            row.recheckUnaccused();
        } else {
            row.schedule(round, row.samples());
        }
    }

    void recordCheck(String id, Check check) {
        SampleEntity row = samples.find(id).orElseThrow();
        NodeEntity blobber = nodes.require(row.blobberId());
        if (check.result() == Check.Result.SERVED) {
            List<Sample> asked = row.samples();
            List<Sample> left = asked.stream()
                    .filter(sample -> !check.blocks().contains(sample.blocks()))
                    .toList();
            countPassed(asked.stream()
                    .filter(sample -> check.blocks().contains(sample.blocks()))
                    .toList());
            recordPass(blobber);
            row.served(asked.size() - left.size(), rate, left);
            return;
        }
        row.question(check.blocks().get(0));
        Sample questioned = row.sample().orElseThrow();
        if (check.result() == Check.Result.UNPROVED) {
            events.add(
                    nodes.require(row.task().checkerId()),
                    round,
                    NodeEvent.Kind.COVER_UP,
                    "said that " + blobber.name() + " had served, and could not show it",
                    evidence(row, questioned, null));
            row.recheckUnaccused();
        } else if (!draw.isOwed(questioned)) {
            row.schedule(round, row.samples());
        } else if (blobber.isOnline(round) || blobber.isUnresponsive()) {
            row.accuse();
        } else {
            // That it is down is known already.
            row.schedule(retryRound(), row.samples());
        }
    }

    void recordRecheck(String id, Recheck.Result result) {
        SampleEntity row = samples.find(id).orElseThrow();
        NodeEntity blobber = nodes.require(row.blobberId());
        List<Recheck.Failure> failed = result.failed().stream()
                .filter(failure -> draw.isOwed(failure.sample()))
                .toList();
        if (!failed.isEmpty()) {
            failed.forEach(failure ->
                    slots.get(failure.sample().shard().slotId()).failCheck(RepairOrder.Reason.FAILED_SAMPLE));
            blobber.countFailedSample();
            // The samples may all have fallen on its largest slot, so its last pass no longer vouches for the others.
            blobber.markChecked(0);
            events.add(
                    blobber,
                    round,
                    NodeEvent.Kind.FAILED_SAMPLE,
                    failed.size() + " of " + result.asked() + " samples were wrong or missing",
                    evidence(row, failed.get(0).sample(), failed.get(0).finding()));
        }
        countRecheck(row, result, failed);
        Sample stalled = result.stalled();
        if (row.isReport()) {
            samples.remove(row);
        } else if (stalled != null) {
            // A restart excuses one stall, and not the next. So does having been asked by the ledger alone.
            if (row.hasStalled()
                    ? blobber.isOnline(round)
                    : !row.isTakenOver() && blobber.wasOnlineThroughout(row.round(), round)) {
                blobber.markUnresponsive(round);
                count(stalled, false);
                events.add(
                        blobber,
                        round,
                        NodeEvent.Kind.UNRESPONSIVE,
                        "it sends health checks, and served neither its checker nor the ledger",
                        evidence(row, stalled, Finding.NO_ANSWER));
            }
            row.markStalled(retryRound(), stalled, result.asked());
        } else {
            blobber.markResponsive();
            if (result.failed().isEmpty()) {
                recordPass(blobber);
                recordFalseAccusation(row, blobber, result.asked());
            }
            row.served(result.asked(), rate, List.of());
        }
    }

    /** A recheck is one check of each slot that failed it, and otherwise of the slots that it began with. */
    private void countRecheck(SampleEntity row, Recheck.Result result, List<Recheck.Failure> failed) {
        if (result.failed().isEmpty() && result.stalled() == null) {
            countPassed(row.samples());
        }
        failed.stream()
                .map(failure -> slots.get(failure.sample().shard().slotId()))
                .distinct()
                .forEach(slot -> {
                    trail.count(slot, false);
                    if (row.isReport()) {
                        trail.noteReportedByReader(slot);
                    }
                });
    }

    /** However many samples fell on a slot, that is one check of it. */
    private void countPassed(List<Sample> served) {
        Map<String, Sample> bySlot = new TreeMap<>();
        served.forEach(sample -> bySlot.put(sample.shard().slotId(), sample));
        bySlot.values().forEach(sample -> count(sample, true));
    }

    /** Unless the slot has moved meanwhile. */
    private void count(Sample sample, boolean passed) {
        SlotEntity slot = slots.get(sample.shard().slotId());
        if (slot.blobberId().equals(sample.shard().blobberId())) {
            trail.count(slot, passed);
        }
    }

    private void recordPass(NodeEntity blobber) {
        blobber.markResponsive();
        blobber.markChecked(freshness.now());
    }

    private void recordFalseAccusation(SampleEntity row, NodeEntity blobber, int asked) {
        if (row.wasAccusedByChecker() && blobber.wasOnlineThroughout(row.round(), round)) {
            NodeEntity checker = nodes.require(row.task().checkerId());
            Evidence served = evidence(row, row.sample().orElseThrow(), Finding.SERVED);
            events.add(
                    blobber,
                    round,
                    NodeEvent.Kind.CLEARED,
                    "accused by " + checker.name() + ", and passed " + asked + " samples",
                    served);
            events.add(
                    checker,
                    round,
                    NodeEvent.Kind.FALSE_ACCUSATION,
                    "accused " + blobber.name() + ", which passed " + asked + " samples",
                    served);
        }
    }

    /** A block that a reader reported, or that the ledger drew or took by itself, has no checker. */
    private Evidence evidence(SampleEntity row, Sample sample, @Nullable Finding finding) {
        boolean checked = !row.isReport() && !row.isTakenOver() && row.sample().equals(Optional.of(sample));
        int slot = slots.get(sample.shard().slotId()).index();
        return Evidence.ofSample(
                sample.shard().allocationId(),
                new NodeEvent.Sampled(
                        slot, sample.blocks().first(), checked ? row.task().checkerId() : NodeId.NONE, finding));
    }

    /** A validator, so that no node checks itself; and in another failure domain, if there is one. */
    private Optional<NodeEntity> checkerOf(NodeEntity blobber, RandomGenerator random) {
        long seed = random.nextLong();
        return validators
                .shuffled(round, new GoRandom(seed))
                .filter(node -> !node.failureDomain().equals(blobber.failureDomain()))
                .findFirst()
                .or(() -> validators.shuffled(round, new GoRandom(seed)).findFirst());
    }

    private Optional<SampleEntity> waiting(NodeId blobberId) {
        return samples.find(blobberId.hex()).filter(row -> row.stage() == SampleEntity.Stage.WAITING);
    }

    private long retryRound() {
        return round + Limits.ceilDiv(rate.cycle(), RETRIES_PER_CYCLE);
    }
}
