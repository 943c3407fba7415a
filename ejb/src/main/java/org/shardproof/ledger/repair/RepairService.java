package org.shardproof.ledger.repair;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.AllocationViews;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.RepairObstacles;
import org.shardproof.ledger.allocation.ShardObligations;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeRepository;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeEventRepository;
import org.shardproof.ledger.registry.NodeRepository;

/** The steps of a repair that its target takes: having its tree countersigned, and redeeming that marker. */
public final class RepairService {

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final ChallengeRepository challenges;
    private final NodeRepository nodes;
    private final NodeEventRepository events;
    private final BookRepository books;
    private final AllocationViews views;
    private final ShardObligations obligations;

    public RepairService(
            RepairRepository repairs,
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            ChallengeRepository challenges,
            NodeRepository nodes,
            NodeEventRepository events,
            BookRepository books,
            AllocationViews views,
            ShardObligations obligations) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.challenges = challenges;
        this.nodes = nodes;
        this.events = events;
        this.books = books;
        this.views = views;
        this.obligations = obligations;
    }

    /** Those of the allocations with the least redundancy left come first. */
    public List<Repair> orderedFor(NodeId targetId, long round) {
        List<Repair> open = repairs.orderedFor(targetId);
        Map<AllocationId, Long> margins = open.stream()
                .map(repair -> repair.order().allocationId())
                .distinct()
                .collect(Collectors.toMap(id -> id, id -> views.spareSlots(id, round)));
        return open.stream()
                .sorted(Comparator.comparing(
                        repair -> margins.getOrDefault(repair.order().allocationId(), 0L)))
                .toList();
    }

    /** Signs a marker for the rebuilt tree, but only if it is the tree that the owner signed for this slot. */
    public WriteMarker countersign(Round round, NodeId senderId, Input.RepairMarker request) {
        RepairEntity repair = requireOpen(senderId, request.repairId(), request.gaps());
        RepairOrder order = repair.view().order();
        AllocationEntity allocation = allocations.require(order.allocationId());
        restores.requireNotPending(allocation.id());
        AllocationVersion version = allocation.version();
        ShardproofException.require(
                request.tree().equals(version.tree(order.slot()))
                        && request.seal().equals(version.seal(order.slot())),
                ErrorCode.CONFLICT,
                "the rebuilt tree is not the one that the owner last signed");
        // With too few sources in reach nothing can be rebuilt, and moving the slot would gain nothing.
        long sources = slots.of(allocation.id()).stream()
                .filter(slot -> nodes.require(slot.blobberId()).isOnline(round.number()))
                .count();
        ShardproofException.require(
                request.gaps().isEmpty() || sources >= allocation.layout().data(),
                ErrorCode.TOO_FEW_SHARDS,
                "too few of the allocation's blobbers are online to rebuild from");
        request.gaps().forEach(gap -> checkBeyondRebuilding(allocation, order.slot(), gap, round));
        WriteMarker marker =
                WriteMarker.next(null, allocation.id(), senderId, request.tree(), version.timestamp(), round.ledger());
        repair.countersign(marker, request.seal(), request.gaps(), allocation.contentVersion());
        slots.get(repair.slotId()).countersignRepair(round.number());
        return marker;
    }

    /** Moves the slot to the target, which says with this that it serves the rebuilt tree. */
    public Outputs.Redeemed redeem(Round round, NodeId senderId, WriteMarker marker) {
        RepairEntity repair = slots.of(marker.allocationId()).stream()
                .flatMap(slot -> Stream.ofNullable(slot.order()))
                .filter(order -> order.targetId().equals(senderId))
                .map(order -> repairs.find(order.id()).orElseThrow())
                .filter(open -> marker.equals(open.view().marker()))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                        "the marker is not that of an open repair by the sender"));
        RepairOrder order = repair.view().order();
        AllocationEntity allocation = allocations.require(marker.allocationId());

        if (order.isCatchUp()) {
            challenges.scheduleFollowUps(repair.slotId());
        }
        challenges.release(repair.slotId(), round);
        SlotEntity rebuilt = slots.get(repair.slotId());
        rebuilt.setObstacles(rebuilt.obstacles().rebuilt(order, repair.gaps(), round.number(), repair.markerVersion()));
        rebuilt.finishRepair(marker, repair.seal(), repair.markerVersion(), allocation.contentVersion(), round.time());
        long slashedBefore = books.view().provider(order.fromId()).slashed();
        books.update(round, draft -> {
            new Earnings(draft).rebuilt(order, marker.chainSize());
            allocation.syncWith(draft.allocation(allocation.id()));
        });

        repair.markRebuilt();
        recordRebuilt(round, order, slashedBefore);
        return new Outputs.Redeemed(marker.chainSize(), order);
    }

    private void recordRebuilt(Round round, RepairOrder order, long slashedBefore) {
        long slashed = books.view().provider(order.fromId()).slashed() - slashedBefore;
        boolean moved = !order.targetId().equals(order.fromId());
        if (moved || slashed > 0) {
            events.add(
                    nodes.require(order.fromId()),
                    round.number(),
                    moved ? NodeEvent.Kind.LOST_SLOT : NodeEvent.Kind.REBUILT_SLOT,
                    "it " + cause(order.reason()) + ", so slot " + order.slot()
                            + (moved
                                    ? " went to "
                                            + nodes.require(order.targetId()).name()
                                    : " was rebuilt in place"),
                    Evidence.about(order.allocationId(), slashed));
        }
    }

    private static String cause(RepairOrder.Reason reason) {
        return switch (reason) {
            case FAILED_CHALLENGE -> "failed a challenge";
            case UNANSWERED_CHALLENGES -> "left challenges unanswered";
            case UNAVAILABLE_PIECE -> "did not serve a piece";
            case FAILED_SAMPLE -> "failed a sample";
            case OFFLINE -> "stayed offline";
            case OUTAGE -> "was down in an outage";
            case DRAIN -> "was being drained or replaced";
            case REPORTED_LOSS -> "reported a loss";
            case MISSED_COMMIT -> "missed a commit";
            case MISSING_FILES -> "lacked files after a rebuild";
        };
    }

    public void recordFailure(Round round, NodeId senderId, Input.RepairFailed failure) {
        SlotEntity slot = slots.get(
                requireOpen(senderId, failure.repairId(), failure.files()).slotId());
        RepairObstacles obstacles = slot.obstacles().stuckOn(failure.files());
        if (failure.handOver() && !slot.isCountersigned()) {
            obstacles = obstacles.declinedBy(
                    Stream.concat(obstacles.declined().stream(), Stream.of(senderId))
                            .toList(),
                    round.number());
            repairs.withdraw(slot, round);
            events.add(
                    nodes.require(senderId),
                    round.number(),
                    NodeEvent.Kind.DECLINED_REBUILD,
                    "it could not rebuild slot " + slot.index(),
                    Evidence.about(slot.allocationId(), 0));
        }
        slot.setObstacles(obstacles);
    }

    /** A blobber may have lost the slot since it found the damage, and then there is nothing to do. */
    public void reportLoss(Round round, NodeId senderId, AllocationId allocationId) {
        slots.of(allocationId).stream()
                .filter(slot -> slot.blobberId().equals(senderId)
                        && !slot.isClosed()
                        && !slot.isDamaged()
                        && allocations.require(allocationId).isRecorded())
                .forEach(slot -> {
                    slot.reportLoss();
                    nodes.require(senderId).excuseIfDiskAway(round.number());
                    events.add(
                            nodes.require(senderId),
                            round.number(),
                            NodeEvent.Kind.REPORTED_LOSS,
                            "it found damage in slot " + slot.index(),
                            Evidence.about(allocationId, 0));
                });
    }

    /** A missing shard is not owed afterwards, so the target's claim is checked. An honest one has reported the sources that failed it. */
    private void checkBeyondRebuilding(AllocationEntity allocation, int index, MissingShard gap, Round round) {
        ObjectRecord file = allocations
                .objects(allocation.id())
                .fileOf(gap, index)
                .orElseThrow(() -> new ShardproofException(ErrorCode.CONFLICT, "a gap is not one of the slot's files"));
        List<SlotEntity> sources = slots.of(allocation.id()).stream()
                .filter(slot -> slot.index() != index
                        && !slot.isDamaged()
                        && nodes.require(slot.blobberId()).isOnline(round.number())
                        && obligations.find(slot, gap.pathHash()).isPresent())
                .toList();
        ShardproofException.require(
                file.size() > 0
                        && sources.size() < allocation.layout().data()
                        && sources.stream().noneMatch(SlotEntity::isPrimary),
                ErrorCode.TOO_FEW_SHARDS,
                "enough blobbers still count as having a file that the rebuild left out");
    }

    private RepairEntity requireOpen(NodeId senderId, String repairId, List<MissingShard> files) {
        RepairEntity repair = repairs.find(repairId)
                .filter(found -> found.view().state() == Repair.State.ORDERED
                        && found.view().order().targetId().equals(senderId))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_OPERATION, "the sender has no such open repair order"));
        ShardproofException.require(
                files.size() <= MissingShard.PER_SLOT,
                ErrorCode.LIMIT_EXCEEDED,
                "a rebuild names at most " + MissingShard.PER_SLOT + " files that it lacks");
        return repair;
    }
}
