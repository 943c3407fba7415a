package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.ledger.Repair;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberChoice;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.Registry;
import org.shardproof.node.Setting;

/** Brings the repair queue in line with the slots at the end of each round. */
public final class RepairPlanner {
    private final EntityManager entities;
    private final Round round;
    private final Registry registry;
    private final Allocations allocations;

    public RepairPlanner(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.registry = new Registry(entities);
        this.allocations = new Allocations(entities);
    }

    public void plan() {
        entities.createQuery("select r from RepairEntity r where r.state = ?1", RepairEntity.class)
                .setParameter(1, Repair.State.REBUILT)
                .getResultList()
                .forEach(this::closeIfJudged);
        entities.createQuery(
                        "select s from SlotEntity s, NodeEntity n where n.id = s.blobberId and s.recorded = true and (s.damage is not null or s.behind = true"
                                + " or s.unsealedSince > 0 or s.openOrder is not null or n.healthyUntil < ?1) order by s.id",
                        SlotEntity.class)
                .setParameter(1, round.number())
                .getResultList()
                .forEach(this::review);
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

    private void review(SlotEntity slot) {
        slot.expireSeal(round, allocations.require(slot.allocationId()));
        NodeEntity holder = registry.require(slot.blobberId());
        Optional<RepairOrder.Reason> need = slot.need(holder, round.number(), round.settings());
        RepairOrder open = slot.order();
        if (open != null && isWorthKeeping(open, slot.countersignedIn(), need)) {
            return;
        }
        new Repairs(entities).withdraw(slot, round);
        String lastTarget = open == null ? "" : open.targetId();
        need.ifPresent(
                reason -> target(slot, holder, reason, lastTarget).ifPresent(target -> order(slot, target, reason)));
    }

    private boolean isWorthKeeping(RepairOrder order, long countersignedIn, Optional<RepairOrder.Reason> need) {
        NodeEntity target = registry.require(order.targetId());
        if (round.isPast(order.round(), Setting.REPAIR_DEADLINE_ROUNDS)) {
            return false;
        } else if (countersignedIn > 0) {
            // The target may have switched to the rebuilt tree already. The slot is not challenged while it waits.
            return !round.isPast(countersignedIn, Setting.SEAL_GRACE_ROUNDS);
        }
        return need.isPresent() && target.isOnline(round.number());
    }

    /** A blobber that only missed commits catches up. Any other loses the slot, if another is free to take it. */
    private Optional<NodeEntity> target(
            SlotEntity slot, NodeEntity holder, RepairOrder.Reason reason, String lastTarget) {
        Optional<NodeEntity> inPlace = Optional.of(holder).filter(node -> node.isOnline(round.number()));
        if (reason == RepairOrder.Reason.MISSED_COMMIT && !lastTarget.equals(holder.id())) {
            return inPlace;
        }
        List<NodeEntity> siblings = allocations.slots(slot.allocationId()).stream()
                .filter(sibling -> sibling.index() != slot.index())
                .flatMap(sibling -> Stream.concat(
                        Stream.of(sibling.blobberId()),
                        Stream.ofNullable(sibling.order()).map(RepairOrder::targetId)))
                .distinct()
                .map(registry::require)
                .toList();
        return new BlobberChoice(entities, round)
                .forRepair(slot.allocationId(), holder.id(), siblings, lastTarget, this::promisedBy)
                .or(() -> inPlace);
    }

    /** The room that a blobber will need for the slots that it is taking over. */
    private long promisedBy(String blobberId) {
        return new Repairs(entities)
                .orderedFor(blobberId).stream()
                        .map(Repair::order)
                        .filter(order -> !order.fromId().equals(blobberId))
                        .mapToLong(order ->
                                allocations.require(order.allocationId()).slotCapacity(order.slot()))
                        .sum();
    }

    private void order(SlotEntity slot, NodeEntity target, RepairOrder.Reason reason) {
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
        slot.setOrder(order);
    }
}
