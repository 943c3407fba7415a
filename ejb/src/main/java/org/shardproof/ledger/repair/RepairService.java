package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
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
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.OwedShard;
import org.shardproof.ledger.allocation.RepairObstacles;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeService;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeRepository;

/** The steps of a repair that its target takes: having its tree countersigned, and redeeming that marker. */
public final class RepairService {
    private static final int HISTORY = 100;

    private final EntityManager entities;
    private final AllocationRepository allocations;

    public RepairService(EntityManager entities) {
        this.entities = entities;
        this.allocations = new AllocationRepository(entities);
    }

    /** Those of the allocations with the least redundancy left come first. */
    public List<Repair> orderedFor(String targetId, long round) {
        List<Repair> open = views(entities.createQuery(
                        "select r from RepairEntity r where r.state = ?1 and r.targetId = ?2 order by r.openedRound, r.id",
                        RepairEntity.class)
                .setParameter(1, Repair.State.ORDERED)
                .setParameter(2, targetId));
        Map<String, Long> margins = open.stream()
                .map(repair -> repair.order().allocationId())
                .distinct()
                .collect(Collectors.toMap(id -> id, id -> allocations.margin(id, round)));
        return open.stream()
                .sorted(Comparator.comparing(
                        repair -> margins.getOrDefault(repair.order().allocationId(), 0L)))
                .toList();
    }

    /** Oldest first, up to the challenge that a rebuilt slot has to pass. */
    public List<Repair> running() {
        return views(entities.createQuery(
                        "select r from RepairEntity r where r.state in ?1 order by r.openedRound, r.id",
                        RepairEntity.class)
                .setParameter(1, List.of(Repair.State.ORDERED, Repair.State.REBUILT)));
    }

    public List<Repair> latestOf(String allocationId) {
        return views(entities.createQuery(
                        "select r from RepairEntity r where r.allocationId = ?1 order by r.openedRound desc, r.id",
                        RepairEntity.class)
                .setParameter(1, allocationId)
                .setMaxResults(HISTORY));
    }

    /** Signs a marker for the rebuilt tree, but only if it is the tree that the owner signed for this slot. */
    public WriteMarker countersign(Round round, String senderId, Input.RepairMarker request) {
        RepairEntity repair = requireOpen(senderId, request.repairId(), request.gaps());
        RepairOrder order = repair.view().order();
        AllocationEntity allocation = allocations.require(order.allocationId());
        new RestoreService(entities).requireNotAwaited(allocation.id());
        AllocationVersion version = allocation.version();
        ShardproofException.require(
                request.tree().equals(version.tree(order.slot()))
                        && request.seal().equals(version.seal(order.slot())),
                ErrorCode.CONFLICT,
                "the rebuilt tree is not the one that the owner last signed");
        // With too few sources in reach nothing can be rebuilt, and moving the slot would gain nothing.
        long sources = allocations.slots(allocation.id()).stream()
                .filter(slot ->
                        new NodeRepository(entities).require(slot.blobberId()).isOnline(round.number()))
                .count();
        ShardproofException.require(
                request.gaps().isEmpty() || sources >= allocation.layout().data(),
                ErrorCode.TOO_FEW_SHARDS,
                "too few of the allocation's blobbers are online to rebuild from");
        request.gaps().forEach(gap -> checkBeyondRebuilding(allocation, order.slot(), gap, round));
        WriteMarker marker =
                WriteMarker.next(null, allocation.id(), senderId, request.tree(), version.timestamp(), round.ledger());
        repair.countersigned(marker, request.seal(), request.gaps(), allocation.contentVersion());
        allocations.slot(repair.slotId()).countersignRepair(round.number());
        return marker;
    }

    /** Moves the slot to the target, which says with this that it serves the rebuilt tree. */
    public Outputs.Redeemed redeem(Round round, String senderId, WriteMarker marker) {
        RepairEntity repair = allocations.slots(marker.allocationId()).stream()
                .flatMap(slot -> Stream.ofNullable(slot.order()))
                .filter(order -> order.targetId().equals(senderId))
                .map(order -> entities.find(RepairEntity.class, order.id()))
                .filter(open -> marker.equals(open.view().marker()))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                        "the marker is not that of an open repair by the sender"));
        RepairOrder order = repair.view().order();
        AllocationEntity allocation = allocations.require(marker.allocationId());
        ChallengeService challenges = new ChallengeService(entities);
        if (order.isCatchUp()) {
            challenges.scheduleFollowUps(repair.slotId());
        }
        challenges.release(repair.slotId(), round);
        SlotEntity rebuilt = allocations.slot(repair.slotId());
        rebuilt.setObstacles(rebuilt.obstacles().rebuilt(order, repair.gaps(), round.number(), repair.markerVersion()));
        rebuilt.finishRepair(marker, repair.seal(), repair.markerVersion(), allocation.contentVersion(), round.time());
        long slashedBefore = new NodeRepository(entities).slashed(order.fromId());
        new BookRepository(entities).update(round, books -> {
            new Earnings(books).rebuilt(order, marker.chainSize());
            allocation.follow(books.allocation(allocation.id()));
        });
        
        repair.rebuilt();
        noteRebuilt(round, order, slashedBefore);
        return new Outputs.Redeemed(marker.chainSize(), order);
    }

    private void noteRebuilt(Round round, RepairOrder order, long slashedBefore) {
        NodeRepository registry = new NodeRepository(entities);
        long slashed = registry.slashed(order.fromId()) - slashedBefore;
        boolean moved = !order.targetId().equals(order.fromId());
        if (moved || slashed > 0) {
            registry.note(
                    registry.require(order.fromId()),
                    round.number(),
                    moved ? NodeEvent.Kind.LOST_SLOT : NodeEvent.Kind.REBUILT_SLOT,
                    "it " + cause(order.reason()) + ", so slot " + order.slot()
                            + (moved
                                    ? " went to "
                                            + registry.require(order.targetId()).name()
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
            case DRAIN -> "was being drained";
            case REPORTED_LOSS -> "reported a loss";
            case MISSED_COMMIT -> "missed a commit";
            case MISSING_FILES -> "lacked files after a rebuild";
        };
    }

    public void failed(Round round, String senderId, Input.RepairFailed failure) {
        SlotEntity slot = allocations.slot(
                requireOpen(senderId, failure.repairId(), failure.files()).slotId());
        RepairObstacles obstacles = slot.obstacles().stuckOn(failure.files());
        if (failure.handOver() && !slot.isCountersigned()) {
            obstacles = obstacles.declinedBy(
                    Stream.concat(obstacles.declined().stream(), Stream.of(senderId))
                            .toList(),
                    round.number());
            withdraw(slot, round);
            NodeRepository registry = new NodeRepository(entities);
            registry.note(
                    registry.require(senderId),
                    round.number(),
                    NodeEvent.Kind.DECLINED_REBUILD,
                    "it could not rebuild slot " + slot.index(),
                    Evidence.about(slot.allocationId(), 0));
        }
        slot.setObstacles(obstacles);
    }

    /** A blobber may have lost the slot since it found the damage, and then there is nothing to do. */
    public void reportLoss(Round round, String senderId, String allocationId) {
        NodeRepository registry = new NodeRepository(entities);
        allocations.slots(allocationId).stream()
                .filter(slot -> slot.blobberId().equals(senderId)
                        && !slot.isClosed()
                        && !slot.isDamaged()
                        && allocations.require(allocationId).isRecorded())
                .forEach(slot -> {
                    slot.reportLoss();
                    registry.require(senderId).heardFrom(round.number());
                    registry.note(
                            registry.require(senderId),
                            round.number(),
                            NodeEvent.Kind.REPORTED_LOSS,
                            "it found damage in slot " + slot.index(),
                            Evidence.about(allocationId, 0));
                });
    }

    /** Cancels the slot's open order, if it has one. */
    public void withdraw(SlotEntity slot, Round round) {
        RepairOrder open = slot.order();
        if (open != null) {
            entities.find(RepairEntity.class, open.id()).close(Repair.State.CANCELLED, round.number());
            slot.withdrawRepair();
        }
    }

    /** A gap is not owed, so the target's word is not enough. An honest one has reported the sources that let it down. */
    private void checkBeyondRebuilding(AllocationEntity allocation, int index, MissingShard gap, Round round) {
        ObjectRecord file = new ObjectRecords(entities, allocation.id())
                .find(gap.pathHash())
                .filter(found -> !found.isDirectory()
                        && found.roots(index).validationRoot().equals(gap.validationRoot()))
                .orElseThrow(() -> new ShardproofException(ErrorCode.CONFLICT, "a gap is not one of the slot's files"));
        List<SlotEntity> sources = allocations.slots(allocation.id()).stream()
                .filter(slot -> slot.index() != index
                        && !slot.isDamaged()
                        && new NodeRepository(entities)
                                .require(slot.blobberId())
                                .isOnline(round.number())
                        && OwedShard.of(entities, slot, gap.pathHash()).isPresent())
                .toList();
        ShardproofException.require(
                file.size() > 0
                        && sources.size() < allocation.layout().data()
                        && sources.stream().noneMatch(SlotEntity::isPrimary),
                ErrorCode.TOO_FEW_SHARDS,
                "enough blobbers still count as having a file that the rebuild left out");
    }

    private RepairEntity requireOpen(String senderId, String repairId, List<MissingShard> files) {
        RepairEntity repair = entities.find(RepairEntity.class, repairId);
        if (repair == null
                || repair.view().state() != Repair.State.ORDERED
                || !repair.view().order().targetId().equals(senderId)) {
            throw new ShardproofException(ErrorCode.INVALID_OPERATION, "the sender has no such open repair order");
        }
        ShardproofException.require(
                files.size() <= MissingShard.PER_SLOT,
                ErrorCode.LIMIT_EXCEEDED,
                "a rebuild names at most " + MissingShard.PER_SLOT + " files that it lacks");
        return repair;
    }

    private static List<Repair> views(TypedQuery<RepairEntity> query) {
        return query.getResultStream().map(RepairEntity::view).toList();
    }
}
