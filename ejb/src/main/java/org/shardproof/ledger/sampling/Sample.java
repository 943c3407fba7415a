package org.shardproof.ledger.sampling;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.OwedShard;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotWeight;
import org.shardproof.ledger.registry.Evidence;

/** Blocks that a blobber owes. */
public record Sample(OwedShard debt, SampleTask.Blocks blocks) {
    private static final int DRAWS = 5;

    /** Every byte that the blobber has sealed is as likely as any other. Slots that are known to be damaged are left out. */
    public static Optional<Sample> draw(EntityManager entities, String blobberId, RandomGenerator random) {
        List<SlotWeight> slots = slotsOf(entities, blobberId);
        return Stream.generate(() -> SlotWeight.pick(slots, random::nextLong)
                        .map(new AllocationRepository(entities)::slot)
                        .flatMap(slot -> drawIn(entities, slot, random)))
                .limit(DRAWS)
                .flatMap(Optional::stream)
                .findFirst();
    }

    /** Empty unless the slot's holder owes those blocks. */
    static Optional<Sample> of(EntityManager entities, SlotEntity slot, String pathHash, long first, int count) {
        return OwedShard.of(entities, slot, pathHash)
                .flatMap(debt -> new ObjectRecords(entities, slot.allocationId())
                        .find(pathHash)
                        .filter(file -> first >= 0 && first < file.blocks(slot.index()))
                        .map(file -> new Sample(
                                debt,
                                new SampleTask.Blocks(
                                        slot.allocationId(),
                                        file.size(slot.index()),
                                        file.roots(slot.index()).validationRoot(),
                                        first,
                                        count))));
    }

    Evidence evidence(EntityManager entities, String checkerId, @Nullable Finding finding) {
        int slot = new AllocationRepository(entities).slot(debt.slotId()).index();
        return Evidence.ofSample(debt.allocationId(), new NodeEvent.Sampled(slot, blocks.first(), checkerId, finding));
    }

    /** A slot that is damaged already has its repair coming, and may have been reported by its own holder. */
    boolean isOwed(EntityManager entities) {
        return debt.isOwed(entities)
                && !new AllocationRepository(entities).slot(debt.slotId()).isDamaged();
    }

    static List<SlotWeight> slotsOf(EntityManager entities, String blobberId) {
        return entities.createQuery(
                        SlotWeight.SELECT
                                + " where s.blobberId = ?1 and s.recorded = true and s.integrity.damage is null and s.used > 0 order by s.id",
                        SlotWeight.class)
                .setParameter(1, blobberId)
                .getResultList();
    }

    private static Optional<Sample> drawIn(EntityManager entities, SlotEntity slot, RandomGenerator random) {
        return new ObjectRecords(entities, slot.allocationId())
                .drawByte(slot.index(), random::nextLong)
                .flatMap(spot -> of(entities, slot, spot.lookupHash(), spot.offset() / Limits.BLOCK_BYTES, 1));
    }
}
