package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.Optional;

/** One file's shard, as one blobber owed it at some moment. Before any blame, it must still be owed. */
public record OwedShard(
        String allocationId, String slotId, String blobberId, String pathHash, long version, long rebuilds) {
    /** Empty unless the holder has sealed the file: the owner's word that it was sent is not enough. */
    public static Optional<OwedShard> of(EntityManager entities, SlotEntity slot, String pathHash) {
        return new ObjectRecords(entities, slot.allocationId())
                .changedIn(pathHash)
                .map(version -> new OwedShard(
                        slot.allocationId(), slot.id(), slot.blobberId(), pathHash, version, slot.rebuilds()))
                .filter(debt -> debt.isHeld(entities));
    }

    /** Whether the same blobber has the same file under its seal. */
    public boolean isHeld(EntityManager entities) {
        SlotEntity slot = new AllocationRepository(entities).slot(slotId);
        ObjectRecords records = new ObjectRecords(entities, allocationId);
        return !slot.isClosed()
                && !new RestoreService(entities).isAwaited(allocationId)
                && slot.blobberId().equals(blobberId)
                && slot.hasConfirmed(version)
                && records.changedIn(pathHash).equals(Optional.of(version))
                && records.find(pathHash)
                        .filter(file -> !file.isDirectory()
                                && !slot.obstacles()
                                        .lacks(file.roots(slot.index()).validationRoot()))
                        .isPresent();
    }

    /** After a rebuild a verdict no longer counts, since the blobber may have been asked before that. */
    public boolean isOwed(EntityManager entities) {
        return isHeld(entities)
                && new AllocationRepository(entities).slot(slotId).rebuilds() == rebuilds;
    }
}
