package org.shardproof.ledger.sampling;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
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

    /**
     * Each sample is drawn by itself from all that the blobber has confirmed, with every byte as likely as any other. Slots that
     * are known to be damaged are left out. There are fewer than {@code count} if draws keep falling on what it does not owe.
     */
    public List<Sample> draw(NodeId blobberId, long count, RandomGenerator random) {
        List<SlotWeight> candidates = slots.undamagedOn(blobberId);
        List<Sample> drawn = new ArrayList<>();
        for (int tries = 0; tries < TRIES && drawn.size() < count; tries++) {
            Stream.generate(() -> SlotWeight.pick(candidates, random::nextLong))
                    .limit(count - drawn.size())
                    .flatMap(Optional::stream)
                    .collect(Collectors.groupingBy(slotId -> slotId, LinkedHashMap::new, Collectors.counting()))
                    .forEach((slotId, times) -> drawn.addAll(drawIn(slots.get(slotId), times, random)));
        }
        // They were found slot by slot, and a slow blobber is asked for only the first.
        Collections.shuffle(drawn, new Random(random.nextLong()));
        return drawn;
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

    private List<Sample> drawIn(SlotEntity slot, long count, RandomGenerator random) {
        Map<Hash, Optional<Sample>> files = new HashMap<>();
        return allocations.objects(slot.allocationId()).drawBytes(slot.index(), count, random::nextLong).stream()
                .flatMap(drawn -> files
                        .computeIfAbsent(drawn.lookupHash(), file -> of(slot, file, 0, 1))
                        .map(start -> start.ofBlock(drawn.offset() / Limits.BLOCK_BYTES))
                        .stream())
                .toList();
    }
}
