package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.RepairObstacles;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberSelector;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.Outage;

/** Brings the repair queue in line with the slots at the end of each round. */
public final class RepairPlanner {
    /** A holder gets this many seal graces to mend its own slot, and a blobber that declined a slot rests as long. */
    private static final long GRACES = 10;

    private static final long SLOWEST_BYTES_PER_SECOND = 256 << 10;

    private static final long SPREAD_ROUNDS = 30;

    /** Spreading is never urgent, so it leaves most of a blobber's jobs to repairs. */
    private static final long SPREAD_PER_TARGET = 2;

    private final EntityManager entities;
    private final Round round;
    private final NodeRepository registry;
    private final AllocationRepository allocations;

    private record Need(SlotEntity slot, RepairOrder.Reason reason, String lastTarget) {}

    public RepairPlanner(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.registry = new NodeRepository(entities);
        this.allocations = new AllocationRepository(entities);
    }

    public void plan() {
        entities.createQuery("select r from RepairEntity r where r.state = ?1", RepairEntity.class)
                .setParameter(1, Repair.State.REBUILT)
                .getResultList()
                .forEach(this::closeIfJudged);
        List<Need> needs = new ArrayList<>();
        entities
                .createQuery(
                        "select s from SlotEntity s, NodeEntity n where n.id = s.blobberId and s.recorded = true and (s.integrity.damage is not null or s.sync.behind = true"
                                + " or s.sync.unconfirmedSince > 0 or s.repair.openOrder is not null or s.obstacles is not null or n.draining = true or n.healthyUntil < ?1) order by s.id",
                        SlotEntity.class)
                .setParameter(1, round.number())
                .getResultList()
                .stream()
                .filter(slot -> !new RestoreService(entities).isAwaited(slot.allocationId()))
                .toList()
                .forEach(slot -> review(slot).ifPresent(needs::add));
        if (!needs.isEmpty()) {
            // Room may be short, so the allocations that are nearest to a loss choose first.
            Map<String, Long> margins = new HashMap<>();
            needs.forEach(need ->
                    margins.computeIfAbsent(need.slot().allocationId(), id -> allocations.margin(id, round.number())));
            needs.sort(Comparator.comparing(
                    need -> margins.getOrDefault(need.slot().allocationId(), 0L)));
            BlobberSelector choice = new BlobberSelector(entities, round);
            RepairWorkload workload = new RepairWorkload(entities);
            Outage outage = new Outage(entities, round.settings(), round.number());
            needs.forEach(need -> assign(need, choice, workload, outage));
        }
        if (round.number() % SPREAD_ROUNDS == 0) {
            spread();
        }
    }

    /** Moves one slot of each allocation that can be spread further. It is paid like a drain, since nobody is at fault. */
    private void spread() {
        Rebalancer spreading = new Rebalancer(entities, round);
        List<String> uneven = spreading.uneven();
        if (uneven.isEmpty()) {
            return;
        }
        BlobberSelector choice = new BlobberSelector(entities, round);
        RepairWorkload workload = new RepairWorkload(entities);
        for (String allocationId : uneven) {
            List<String> resting = spreading.resting(allocationId);
            for (SlotEntity slot : spreading.movable(allocationId)) {
                List<NodeEntity> better = spreading.betterPlaces(slot);
                List<String> unfit = registry.all(Role.BLOBBER).stream()
                        .filter(node -> !better.contains(node)
                                || resting.contains(node.id())
                                || workload.slotsFor(node.id()) >= SPREAD_PER_TARGET)
                        .map(NodeEntity::id)
                        .toList();
                Optional<NodeEntity> target = choice.forRepair(
                        new BlobberSelector.Vacancy(allocationId, slot.blobberId(), others(slot), unfit, "", Map.of()),
                        workload::promisedBy);
                if (target.isPresent()) {
                    workload.add(order(slot, target.get(), RepairOrder.Reason.DRAIN));
                    break;
                }
            }
        }
    }

    private boolean spreads(SlotEntity slot, RepairOrder order) {
        return order.reason() == RepairOrder.Reason.DRAIN
                && new Rebalancer(entities, round).betterPlaces(slot).contains(registry.require(order.targetId()));
    }

    private void closeIfJudged(RepairEntity repair) {
        SlotEntity slot = allocations.slot(repair.slotId());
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
        NodeEntity holder = registry.require(slot.blobberId());
        Optional<RepairOrder.Reason> need = slot.repairReason(holder, round.number(), round.settings())
                .or(() -> Optional.of(RepairOrder.Reason.MISSING_FILES)
                        .filter(reason -> isWorthRetrying(slot, allocation)));
        if (isWaitingFor(holder, slot, need.isPresent())) {
            return Optional.empty();
        }
        if (open != null && !isOverdue(slot, open, allocation) && !isOutweighed(slot, open)) {
            if (slot.isCountersigned()) {
                // The target may have switched to the rebuilt tree already. The slot is not challenged while it waits.
                return Optional.empty();
            }
            // Once its rebuild has begun, a holder that returns is too late, unless its absence was excused.
            boolean wanted = need.isPresent()
                    || open.reason() == RepairOrder.Reason.OFFLINE
                    || open.reason() == RepairOrder.Reason.MISSING_FILES
                    || spreads(slot, open);
            if (wanted && registry.require(open.targetId()).isOnline(round.number())) {
                return Optional.empty();
            } else if (need.isPresent()) {
                // The order stands unless another can take it, so a target that flaps does not start over each time.
                return Optional.of(new Need(slot, need.get(), open.targetId()));
            }
        }
        new RepairService(entities).withdraw(slot, round);
        if (need.isEmpty() || hasRested(slot.obstacles())) {
            slot.setObstacles(slot.obstacles()
                    .stuckOn(List.of())
                    .declinedBy(List.of(), slot.obstacles().round()));
        }
        return need.map(reason -> new Need(slot, reason, open == null ? "" : open.targetId()));
    }

    /** A short absence changes nothing: a holder must not cancel its order by blinking, and one with a new disk is about to return. */
    private boolean isWaitingFor(NodeEntity holder, SlotEntity slot, boolean needsRepair) {
        if (holder.isOnline(round.number()) || slot.isCountersigned()) {
            return false;
        }
        return slot.order() == null
                ? slot.hasReportedLoss() && !round.isPast(holder.awaySince(), Setting.HEALTH_WINDOW_ROUNDS)
                : !needsRepair;
    }

    /** A drain is paid up, so it must not stand in for the repair of a loss that a check has found since. */
    private static boolean isOutweighed(SlotEntity slot, RepairOrder order) {
        return order.reason() == RepairOrder.Reason.DRAIN
                && slot.isDamaged()
                && !slot.hasReportedLoss()
                && !slot.isCountersigned();
    }

    private boolean hasRested(RepairObstacles obstacles) {
        return !obstacles.declined().isEmpty()
                && round.number() - obstacles.round() > GRACES * round.settings().get(Setting.SEAL_GRACE_ROUNDS);
    }

    /** A holder that mends its own slot gets only the time that its size needs, or it could put off its checks for days. */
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
                        || others(slot).stream()
                                .anyMatch(node -> node.isOnline(round.number())
                                        && !node.wasOnlineThroughout(obstacles.round(), round.number())));
    }

    /** A holder that is not at fault mends its own slot. Any other loses it, if another blobber is free to take it. */
    private void assign(Need need, BlobberSelector choice, RepairWorkload workload, Outage outage) {
        SlotEntity slot = need.slot();
        NodeEntity holder = registry.require(slot.blobberId());
        List<String> declined = slot.obstacles().declined();
        Optional<NodeEntity> inPlace = Optional.of(holder)
                .filter(node -> node.isOnline(round.number())
                        && !declined.contains(node.id())
                        && (need.reason() != RepairOrder.Reason.DRAIN || slot.isBehind()));
        boolean ownWork = need.reason().isRepairedInPlace()
                && !need.lastTarget().equals(holder.id())
                && !holder.isDraining()
                // Or it could report a loss after each rebuild, and never be checked.
                && !(slot.hasReportedLoss() && slot.isUnverified());
        inPlace.filter(node -> ownWork)
                .or(() -> choice.forRepair(
                        new BlobberSelector.Vacancy(
                                slot.allocationId(),
                                holder.id(),
                                others(slot),
                                declined,
                                need.lastTarget(),
                                workload.takingFrom(holder.id())),
                        workload::promisedBy))
                .or(() -> inPlace)
                .ifPresent(target -> {
                    new RepairService(entities).withdraw(slot, round);
                    workload.add(order(slot, target, reasonFor(need, holder, target, outage)));
                });
    }

    private RepairOrder.Reason reasonFor(Need need, NodeEntity holder, NodeEntity target, Outage outage) {
        if (need.reason() == RepairOrder.Reason.DRAIN && target.equals(holder)) {
            return RepairOrder.Reason.MISSED_COMMIT;
        }
        // After a mass failure nodes come back one by one, so the grace starts again.
        boolean excused = need.reason() == RepairOrder.Reason.OFFLINE
                && (outage.excuses(holder) || !round.isPast(holder.awaySince(), Setting.OFFLINE_GRACE_ROUNDS));
        return excused ? RepairOrder.Reason.OUTAGE : need.reason();
    }

    /** The blobbers that hold, are about to hold, or may still have parts of the allocation's other slots, or this one's gaps. */
    private List<NodeEntity> others(SlotEntity slot) {
        return allocations.slots(slot.allocationId()).stream()
                .flatMap(sibling -> Stream.concat(
                        sibling.obstacles().formers().stream(),
                        sibling.index() == slot.index()
                                ? Stream.empty()
                                : Stream.concat(
                                        Stream.of(sibling.blobberId()),
                                        Stream.ofNullable(sibling.order()).map(RepairOrder::targetId))))
                .distinct()
                .map(registry::require)
                .toList();
    }

    private RepairOrder order(SlotEntity slot, NodeEntity target, RepairOrder.Reason reason) {
        String id = Hashes.sha3(Hashes.join(slot.id(), round.number()));
        RepairOrder order = new RepairOrder(
                        id,
                        slot.allocationId(),
                        slot.index(),
                        slot.blobberId(),
                        target.id(),
                        reason,
                        round.number(),
                        "")
                .signedBy(round.ledger());
        entities.persist(new RepairEntity(order, slot.id()));
        slot.orderRepair(order);
        return order;
    }
}
