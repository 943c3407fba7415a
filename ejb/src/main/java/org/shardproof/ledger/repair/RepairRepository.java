package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Round;

/** Stores repairs and their progress. A slot has a copy of its open order, which this keeps in step. */
public final class RepairRepository {
    private static final int HISTORY = 100;

    private final EntityManager entities;

    public RepairRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<RepairEntity> find(String id) {
        return Optional.ofNullable(entities.find(RepairEntity.class, id));
    }

    List<RepairEntity> inState(Repair.State state) {
        return entities.createQuery(
                        "select r from RepairEntity r where r.state = ?1 order by r.slotId", RepairEntity.class)
                .setParameter(1, state)
                .getResultList();
    }

    /** Oldest first. */
    List<Repair> orderedFor(NodeId targetId) {
        return views(entities.createQuery(
                        "select r from RepairEntity r where r.state = ?1 and r.targetId = ?2 order by r.openedRound, r.id",
                        RepairEntity.class)
                .setParameter(1, Repair.State.ORDERED)
                .setParameter(2, targetId.hex()));
    }

    boolean anyDoneSince(NodeId targetId, long round) {
        return !entities.createQuery(
                        "select r.id from RepairEntity r where r.state = ?1 and r.targetId = ?2 and r.closedRound > ?3",
                        String.class)
                .setParameter(1, Repair.State.DONE)
                .setParameter(2, targetId.hex())
                .setParameter(3, round)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    /** Oldest first, up to the challenge that a rebuilt slot has to pass. */
    public List<Repair> running() {
        return views(entities.createQuery(
                        "select r from RepairEntity r where r.state in ?1 order by r.openedRound, r.id",
                        RepairEntity.class)
                .setParameter(1, List.of(Repair.State.ORDERED, Repair.State.REBUILT)));
    }

    public List<Repair> latestOf(AllocationId allocationId) {
        return views(entities.createQuery(
                        "select r from RepairEntity r where r.allocationId = ?1 order by r.openedRound desc, r.id",
                        RepairEntity.class)
                .setParameter(1, allocationId.hex())
                .setMaxResults(HISTORY));
    }

    /** Cancels the slot's open order, if it has one. */
    public void withdraw(SlotEntity slot, Round round) {
        RepairOrder open = slot.order();
        if (open != null) {
            entities.find(RepairEntity.class, open.id()).close(Repair.State.CANCELLED, round.number());
            slot.withdrawRepair();
        }
    }

    void order(SlotEntity slot, RepairOrder order) {
        entities.persist(new RepairEntity(order, slot.id()));
        slot.orderRepair(order);
    }

    Optional<ProgressEntity> progressOf(String slotId) {
        return Optional.ofNullable(entities.find(ProgressEntity.class, slotId));
    }

    /** Returns the stored row, whose later changes are stored too. */
    ProgressEntity store(ProgressEntity progress) {
        return entities.merge(progress);
    }

    /** That of slots which have no open order any more. */
    List<ProgressEntity> obsoleteProgress() {
        return entities.createQuery(
                        "select p from ProgressEntity p, SlotEntity s where s.id = p.slotId and s.repair.openOrder is null",
                        ProgressEntity.class)
                .getResultList();
    }

    void remove(ProgressEntity progress) {
        entities.remove(progress);
    }

    private static List<Repair> views(TypedQuery<RepairEntity> query) {
        return query.getResultStream().map(RepairEntity::view).toList();
    }
}
