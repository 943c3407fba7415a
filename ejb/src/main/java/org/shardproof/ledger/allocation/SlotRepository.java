package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;

/** Stores the slots of all allocations. */
public final class SlotRepository {
    private static final String WEIGHTS =
            "select new " + SlotWeight.class.getName() + "(s.id, s.used) from SlotEntity s";

    public record SlotHolder(AllocationId allocationId, NodeId blobberId) {
        public SlotHolder(String allocationId, String blobberId) {
            this(new AllocationId(allocationId), new NodeId(blobberId));
        }
    }

    private final EntityManager entities;

    public SlotRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** In order, with a primary last. */
    public List<SlotEntity> of(AllocationId allocationId) {
        return entities.createQuery(
                        "select s from SlotEntity s where s.allocationId = ?1 order by s.slotIndex", SlotEntity.class)
                .setParameter(1, allocationId.hex())
                .getResultStream()
                .sorted(Comparator.comparing(SlotEntity::isPrimary))
                .toList();
    }

    /** The same without a query, before which every entity in hand is looked through. That adds up over thousands of allocations. */
    public Stream<SlotEntity> byKey(AllocationEntity allocation) {
        return IntStream.range(
                        allocation.hasPrimary() ? Layout.PRIMARY : 0,
                        allocation.layout().slots())
                .mapToObj(index -> get(SlotEntity.key(allocation.id(), index)));
    }

    public SlotEntity get(String slotId) {
        return entities.find(SlotEntity.class, slotId);
    }

    /** A page of the ids of the allocations in which a blobber holds a slot. */
    public List<AllocationId> allocationsHeldBy(NodeId blobberId, String after) {
        return entities.createQuery(
                        "select s.allocationId from SlotEntity s where s.blobberId = ?1 and s.closed = false and s.allocationId > ?2 order by s.allocationId",
                        String.class)
                .setParameter(1, blobberId.hex())
                .setParameter(2, after)
                .setMaxResults(Replies.OBJECTS_PER_PAGE)
                .getResultStream()
                .map(AllocationId::new)
                .toList();
    }

    /** Of every slot that can be repaired. */
    public List<SlotHolder> recordedHolders() {
        return entities.createQuery(
                        "select new " + SlotHolder.class.getName()
                                + "(s.allocationId, s.blobberId) from SlotEntity s where s.recorded = true",
                        SlotHolder.class)
                .getResultList();
    }

    /** Those that have a repair order, or may need one. */
    public List<SlotEntity> toReview(long round) {
        return entities.createQuery(
                        "select s from SlotEntity s, NodeEntity n where n.id = s.blobberId and s.recorded = true"
                                + " and (s.integrity.damage is not null or s.sync.behind = true or s.sync.unconfirmedSince > 0"
                                + " or s.repair.openOrder is not null or s.obstacles is not null or n.draining = true or n.healthyUntil < ?1) order by s.id",
                        SlotEntity.class)
                .setParameter(1, round)
                .getResultList();
    }

    /** The ids of the allocations with a slot that is damaged, or that a rebuild has failed on. */
    public List<AllocationId> allocationsWithDamage() {
        return entities.createQuery(
                        "select distinct s.allocationId from SlotEntity s where s.recorded = true"
                                + " and (s.integrity.damage is not null or s.obstacles is not null) order by s.allocationId",
                        String.class)
                .getResultStream()
                .map(AllocationId::new)
                .toList();
    }

    /** Those of the blobber's recorded slots that hold data, and have no known damage. */
    public List<SlotWeight> undamagedOn(NodeId blobberId) {
        return entities.createQuery(
                        WEIGHTS
                                + " where s.blobberId = ?1 and s.recorded = true and s.integrity.damage is null and s.used > 0 order by s.id",
                        SlotWeight.class)
                .setParameter(1, blobberId.hex())
                .getResultList();
    }

    /** The recorded slots that hold data of an active allocation, on a blobber that is online. */
    public List<SlotWeight> activeAndOnline(long round) {
        return entities.createQuery(
                        WEIGHTS + ", AllocationEntity a, NodeEntity n"
                                + " where s.recorded = true and s.used > 0 and a.id = s.allocationId and a.state = ?1"
                                + " and n.id = s.blobberId and n.healthyUntil >= ?2 order by s.id",
                        SlotWeight.class)
                .setParameter(1, Allocation.State.ACTIVE)
                .setParameter(2, round)
                .getResultList();
    }

    void add(SlotEntity slot) {
        entities.persist(slot);
    }
}
