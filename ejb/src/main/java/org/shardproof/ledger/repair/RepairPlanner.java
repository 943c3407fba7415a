package org.shardproof.ledger.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.RepairObstacles;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.repair.RepairAssigner.Need;

/** Decides at the end of each round which slots need a repair order, and which orders are to end. */
public final class RepairPlanner {
    /** A holder gets this many confirmation graces to repair its own slot. A blobber that declined a slot is not asked again for as long. */
    private static final long GRACES = 10;

    private static final long SLOWEST_BYTES_PER_SECOND = 256 << 10;

    private static final long ROUNDS_BETWEEN_REBALANCING = 30;

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final RepairAssigner assigner;
    private final Rebalancer rebalancer;
    private final Round round;

    public RepairPlanner(
            RepairRepository repairs,
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            RepairAssigner assigner,
            Rebalancer rebalancer,
            Round round) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.assigner = assigner;
        this.rebalancer = rebalancer;
        this.round = round;
    }

    /** Returns slots among which are all that are damaged, behind or offline. */
    public List<SlotEntity> plan() {
        repairs.inState(Repair.State.REBUILT).forEach(this::closeIfJudged);
        List<Need> needs = new ArrayList<>();
        List<NodeEntity> unsteady = nodes.unsteadyBlobbers(round.number());
        List<SlotEntity> suspects = slots.toReview(
                unsteady.stream().filter(this::isLeaving).map(NodeEntity::id).toList());
        suspects.stream()
                .filter(slot -> !restores.isPending(slot.allocationId()))
                .toList()
                .forEach(slot -> review(slot).ifPresent(needs::add));
        if (!needs.isEmpty()) {
            assigner.assign(needs);
        }
        if (round.number() % ROUNDS_BETWEEN_REBALANCING == 0) {
            assigner.rebalance();
        }
        List<NodeId> others = unsteady.stream()
                .filter(node -> !isLeaving(node))
                .map(NodeEntity::id)
                .toList();
        return Stream.concat(suspects.stream(), slots.recordedOn(others).stream())
                .toList();
    }

    /** Whether its slots may have to move though nothing else is wrong with them. */
    private boolean isLeaving(NodeEntity blobber) {
        return blobber.isDraining() || round.isPast(blobber.healthyUntil(), Setting.OFFLINE_GRACE_ROUNDS);
    }

    /** A blobber that is being drained still repairs its own slots, but takes no others. */
    private boolean hasFitTarget(RepairOrder order) {
        NodeEntity target = nodes.require(order.targetId());
        return target.isOnline(round.number())
                && (!target.isDraining() || order.targetId().equals(order.fromId()));
    }

    private boolean rebalances(SlotEntity slot, RepairOrder order) {
        return order.reason() == RepairOrder.Reason.DRAIN
                && rebalancer.isBetterPlace(slot).test(nodes.require(order.targetId()));
    }

    private void closeIfJudged(RepairEntity repair) {
        SlotEntity slot = slots.get(repair.slotId());
        SlotState state = slot.state(true, 0);
        if (state != SlotState.VERIFYING) {
            boolean passed = state == SlotState.HEALTHY
                    && slot.blobberId().equals(repair.view().order().targetId());
            repair.close(passed ? Repair.State.DONE : Repair.State.CANCELLED, round.number());
        }
    }

    /** Empty if the slot needs no new order. */
    private Optional<Need> review(SlotEntity slot) {
        AllocationEntity allocation = allocations.require(slot.allocationId());
        slot.timeOutIfUnconfirmed(round);
        RepairOrder open = slot.order();
        NodeEntity holder = nodes.require(slot.blobberId());
        Optional<RepairOrder.Reason> need = slot.repairReason(holder, round.number(), round.settings())
                .or(() -> Optional.of(RepairOrder.Reason.MISSING_FILES)
                        .filter(reason -> isWorthRetrying(slot, allocation)));
        if (isWaitingFor(holder, slot, need.isPresent())) {
            return Optional.empty();
        }
        if (open != null && !isOverdue(slot, open, allocation) && !isSuperseded(slot, open)) {
            if (slot.isCountersigned()) {
                // The target may have switched to the rebuilt tree already. The slot is not challenged while it waits.
                return Optional.empty();
            }
            // Once its rebuild has begun, a holder that returns is too late, unless its absence was excused.
            boolean wanted = need.isPresent()
                    || open.reason() == RepairOrder.Reason.OFFLINE
                    || open.reason() == RepairOrder.Reason.MISSING_FILES
                    || rebalances(slot, open);
            if (wanted && hasFitTarget(open)) {
                return Optional.empty();
            } else if (need.isPresent()) {
                // The order stands unless another can take it, so a target that flaps does not start over each time.
                return Optional.of(new Need(slot, need.get(), open.targetId()));
            }
        }
        repairs.withdraw(slot, round);
        if (need.isEmpty() || mayAskDeclinersAgain(slot.obstacles())) {
            slot.setObstacles(slot.obstacles()
                    .stuckOn(List.of())
                    .declinedBy(List.of(), slot.obstacles().round()));
        }
        return need.map(reason -> new Need(slot, reason, open == null ? NodeId.NONE : open.targetId()));
    }

    /** A short absence changes nothing: a holder must not cancel its order by going offline for a moment, and one with a new disk is about to return. */
    private boolean isWaitingFor(NodeEntity holder, SlotEntity slot, boolean needsRepair) {
        if (holder.isOnline(round.number()) || slot.isCountersigned()) {
            return false;
        }
        return slot.order() == null
                ? slot.hasReportedLoss() && !round.isPast(holder.awaySince(), Setting.HEALTH_WINDOW_ROUNDS)
                : !needsRepair;
    }

    /** A drain costs the holder nothing, so it gives way to the repair of a loss that a check has found since. */
    private static boolean isSuperseded(SlotEntity slot, RepairOrder order) {
        return order.reason() == RepairOrder.Reason.DRAIN
                && slot.isDamaged()
                && !slot.hasReportedLoss()
                && !slot.isCountersigned();
    }

    private boolean mayAskDeclinersAgain(RepairObstacles obstacles) {
        return !obstacles.declined().isEmpty()
                && round.number() - obstacles.round()
                        > GRACES * round.settings().get(Setting.SEAL_GRACE_ROUNDS);
    }

    /** A holder that repairs its own slot gets only the time that its size needs, or it could put off its checks for days. */
    private boolean isOverdue(SlotEntity slot, RepairOrder order, AllocationEntity allocation) {
        long inPlace = GRACES * round.settings().get(Setting.SEAL_GRACE_ROUNDS)
                + allocation.version().tree(slot.index()).size()
                        / SLOWEST_BYTES_PER_SECOND
                        * 1000
                        / round.settings().get(Setting.ROUND_MILLIS);
        return round.isPast(order.round(), Setting.REPAIR_DEADLINE_ROUNDS)
                || (order.targetId().equals(order.fromId()) && round.number() - order.round() > inPlace)
                || (slot.isCountersigned() && round.isPast(slot.countersignedIn(), Setting.SEAL_GRACE_ROUNDS));
    }

    /** When a blobber that may have the missing pieces returns, some time after a write, and otherwise seldom. */
    private boolean isWorthRetrying(SlotEntity slot, AllocationEntity allocation) {
        RepairObstacles obstacles = slot.obstacles();
        return !obstacles.gaps().isEmpty()
                && (round.isPast(obstacles.round(), Setting.OFFLINE_GRACE_ROUNDS)
                        || (allocation.contentVersion() > obstacles.version()
                                && round.isPast(obstacles.round(), Setting.SEAL_GRACE_ROUNDS))
                        || assigner.otherHolders(slot).stream()
                                .anyMatch(node -> node.isOnline(round.number())
                                        && !node.wasOnlineThroughout(obstacles.round(), round.number())));
    }
}
