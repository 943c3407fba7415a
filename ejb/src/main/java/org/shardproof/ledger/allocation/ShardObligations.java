package org.shardproof.ledger.allocation;

import java.util.Optional;
import org.shardproof.core.hash.Hash;

/** Decides whether a blobber owes a shard. It is blamed for a failed check only if it still does. */
public final class ShardObligations {

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;

    public ShardObligations(AllocationRepository allocations, SlotRepository slots, PendingRestoreRepository restores) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
    }

    /** Empty unless the holder has confirmed the file: that the owner says it was sent is not enough. */
    public Optional<OwedShard> find(SlotEntity slot, Hash pathHash) {
        return allocations
                .objects(slot.allocationId())
                .changedIn(pathHash)
                .map(version -> new OwedShard(
                        slot.allocationId(), slot.id(), slot.blobberId(), pathHash, version, slot.rebuilds()))
                .filter(this::isHeld);
    }

    /** Whether the same blobber still has the slot, and has confirmed the same file. */
    public boolean isHeld(OwedShard shard) {
        SlotEntity slot = slots.get(shard.slotId());
        ObjectRecords records = allocations.objects(shard.allocationId());
        return !slot.isClosed()
                && !restores.isPending(shard.allocationId())
                && slot.blobberId().equals(shard.blobberId())
                && slot.hasConfirmed(shard.version())
                && records.changedIn(shard.pathHash()).equals(Optional.of(shard.version()))
                && records.find(shard.pathHash())
                        .filter(file -> !file.isDirectory()
                                && !slot.obstacles()
                                        .lacks(file.roots(slot.index()).validationRoot()))
                        .isPresent();
    }

    /** After a rebuild a verdict no longer counts, since the blobber may have been asked before that. */
    public boolean isOwed(OwedShard shard) {
        return isHeld(shard) && slots.get(shard.slotId()).rebuilds() == shard.rebuilds();
    }
}
