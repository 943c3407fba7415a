package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.database.KeyWindow;

/** Stores the slots of all allocations. */
public final class SlotRepository {
    private static final String WEIGHTS = "select new " + SlotWeight.class.getName()
            + "(s.id, s.used, s.confirmedBytes) from SlotEntity s where (s.used > 0 or s.confirmedBytes > 0)";

    public record SlotHolder(AllocationId allocationId, NodeId blobberId) {
        public SlotHolder(String allocationId, String blobberId) {
            this(new AllocationId(allocationId), new NodeId(blobberId));
        }
    }

    private final EntityManager entities;

    public SlotRepository(EntityManager entities) {
        this.entities = entities;
    }

    /**
     * In order, with a primary last. A flush before each call would compare every row that the round has loaded, which takes
     * minutes when a machine with thousands of slots fails. No change moves a slot to another allocation, so none is needed.
     */
    public List<SlotEntity> of(AllocationId allocationId) {
        return entities.createQuery(
                        "select s from SlotEntity s where s.allocationId = ?1 order by s.slotIndex", SlotEntity.class)
                .setParameter(1, allocationId.hex())
                .setFlushMode(FlushModeType.COMMIT)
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

    /** Of those allocations' slots that can be repaired. */
    public List<SlotHolder> recordedHolders(List<String> allocationIds) {
        return allocationIds.isEmpty()
                ? List.of()
                : entities.createQuery(
                                "select new " + SlotHolder.class.getName()
                                        + "(s.allocationId, s.blobberId) from SlotEntity s where s.allocationId in ?1 and s.recorded = true",
                                SlotHolder.class)
                        .setParameter(1, allocationIds)
                        .getResultList();
    }

    /** Those that have a repair order or may need one, and those of the {@code leaving} blobbers. */
    public List<SlotEntity> toReview(List<NodeId> leaving) {
        return Stream.concat(
                        entities.createQuery(
                                        "select s from SlotEntity s where s.indexing.troubled = true", SlotEntity.class)
                                .getResultStream(),
                        recordedOn(leaving).stream())
                .distinct()
                .sorted(Comparator.comparing(SlotEntity::id))
                .toList();
    }

    /** Those of these blobbers that can be repaired. */
    public List<SlotEntity> recordedOn(List<NodeId> blobbers) {
        return blobbers.isEmpty()
                ? List.of()
                : entities.createQuery(
                                "select s from SlotEntity s where s.blobberId in ?1 and s.recorded = true",
                                SlotEntity.class)
                        .setParameter(1, blobbers.stream().map(NodeId::hex).toList())
                        .getResultStream()
                        .sorted(Comparator.comparing(SlotEntity::id))
                        .toList();
    }

    /** The ids of the allocations with a slot that is damaged, or that a rebuild has failed on. */
    public List<AllocationId> allocationsWithDamage() {
        return entities.createQuery(
                        "select distinct s.allocationId from SlotEntity s where s.indexing.troubled = true"
                                + " and (s.integrity.damage is not null or s.obstacles is not null) order by s.allocationId",
                        String.class)
                .getResultStream()
                .map(AllocationId::new)
                .toList();
    }

    /** Those of the blobber's slots that hold data. */
    public List<SlotWeight> withDataOn(NodeId blobberId) {
        return weightsOn(blobberId, "");
    }

    /** Those of them that are recorded, and have no known damage. */
    public List<SlotWeight> undamagedOn(NodeId blobberId) {
        return weightsOn(blobberId, " and s.recorded = true and s.integrity.damage is null");
    }

    /** Some of the recorded slots that hold data. */
    public List<SlotWeight> recordedIn(KeyWindow window) {
        return window.read(from -> entities.createQuery(
                WEIGHTS + " and s.recorded = true and s.id" + from + " order by s.id", SlotWeight.class));
    }

    /** Picks one of the {@code eligible} candidates in proportion to its bytes, and reads no other that is. */
    public Optional<SlotEntity> pick(
            List<SlotWeight> candidates, LongUnaryOperator below, Predicate<SlotEntity> eligible) {
        List<SlotWeight> left = new ArrayList<>(candidates);
        while (true) {
            Optional<SlotEntity> picked = SlotWeight.pick(left, below).map(this::get);
            if (picked.isEmpty() || eligible.test(picked.get())) {
                return picked;
            }
            left.removeIf(slot -> slot.slotId().equals(picked.get().id()));
        }
    }

    private List<SlotWeight> weightsOn(NodeId blobberId, String condition) {
        return entities.createQuery(WEIGHTS + " and s.blobberId = ?1" + condition, SlotWeight.class)
                .setParameter(1, blobberId.hex())
                .getResultStream()
                .sorted(Comparator.comparing(SlotWeight::slotId))
                .toList();
    }

    /** It is written at once, so that {@link #of} finds it. */
    void add(SlotEntity slot) {
        entities.persist(slot);
        entities.flush();
    }
}
