package org.shardproof.ledger.sampling;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ShardObligations;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.allocation.SlotWeight;

/** Picks the blocks that a blobber is asked for. */
public final class SampleDraw {
    private static final int TRIES = 5;

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final ShardObligations obligations;

    public SampleDraw(AllocationRepository allocations, SlotRepository slots, ShardObligations obligations) {
        this.allocations = allocations;
        this.slots = slots;
        this.obligations = obligations;
    }

    /** Every byte that the blobber has confirmed is as likely as any other. Slots that are known to be damaged are left out. */
    public Optional<Sample> draw(NodeId blobberId, RandomGenerator random) {
        List<SlotWeight> candidates = slots.undamagedOn(blobberId);
        return Stream.generate(() -> SlotWeight.pick(candidates, random::nextLong)
                        .map(slots::get)
                        .flatMap(slot -> drawIn(slot, random)))
                .limit(TRIES)
                .flatMap(Optional::stream)
                .findFirst();
    }

    boolean hasNothingToDraw(NodeId blobberId) {
        return slots.undamagedOn(blobberId).isEmpty();
    }

    /** Empty unless the slot's holder owes those blocks. */
    Optional<Sample> of(SlotEntity slot, Hash pathHash, long first, int count) {
        return obligations
                .find(slot, pathHash)
                .flatMap(shard -> allocations
                        .objects(slot.allocationId())
                        .find(pathHash)
                        .filter(file -> first >= 0 && first < file.blocks(slot.index()))
                        .map(file -> new Sample(
                                shard,
                                new SampleTask.Blocks(
                                        slot.allocationId(),
                                        file.size(slot.index()),
                                        file.roots(slot.index()).validationRoot(),
                                        first,
                                        count))));
    }

    /** A slot that is damaged already has its repair coming, and may have been reported by its own holder. */
    boolean isOwed(Sample sample) {
        return obligations.isOwed(sample.shard())
                && !slots.get(sample.shard().slotId()).isDamaged();
    }

    private Optional<Sample> drawIn(SlotEntity slot, RandomGenerator random) {
        return allocations
                .objects(slot.allocationId())
                .drawByte(slot.index(), random::nextLong)
                .flatMap(drawn -> of(slot, drawn.lookupHash(), drawn.offset() / Limits.BLOCK_BYTES, 1));
    }
}
