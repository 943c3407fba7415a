package org.shardproof.blobber.cleanup;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.shardproof.blobber.evidence.StoredEvidence;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.Disk;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.node.NodeContext;

/**
 * Deletes all that the blobber holds of an allocation, but never on the ledger's word alone. It takes the owner's signed
 * cancellation, an expiry by the blobber's own clock, or a successor that shows the data. After the last two the slot is in the
 * trash for some days, where it stays as it is, and from where it comes back if the ledger names the blobber again.
 *
 * <p>It deletes nothing while the ledger does not answer, or has been restored from a backup that is older than the slot.
 */
public final class SlotRemover {
    /** The trash is emptied while less than this is free, or less than a tenth of the disk if that is less. */
    private static final long ROOM_BYTES = 10L << 30;

    private static final int ROOM_SHARE = 10;

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RemovalRepository removals;
    private final RecordReplica replica;
    private final RebuildScheduler rebuilds;
    private final Disk disk;

    public SlotRemover(
            NodeContext node,
            LocalSlots localSlots,
            RemovalRepository removals,
            RecordReplica replica,
            RebuildScheduler rebuilds,
            Disk disk) {
        this.node = node;
        this.localSlots = localSlots;
        this.removals = removals;
        this.replica = replica;
        this.rebuilds = rebuilds;
        this.disk = disk;
    }

    /** For an open allocation of which the ledger says that the blobber holds a slot. */
    public void keep(Allocation allocation) {
        RemovalEntity seen = removals.of(allocation.id());
        Cancellation cancellation = allocation.cancellation();
        if (seen.trashedAt() > 0) {
            removals.update(allocation.id(), row -> row.setTrashedAt(0));
        }
        if (cancellation == null && seen.isCancelled()) {
            removals.update(allocation.id(), RemovalEntity::takeBack);
        } else if (cancellation != null) {
            note(allocation.id(), cancellation);
        }
        if (seen.hasLeftovers()) {
            rebuilds.unlessRebuilding(
                    allocation.id(), () -> sweepLeftovers(node.ledger().allocation(allocation.id())));
        }
    }

    public void removeIfUnneeded(AllocationId allocationId) {
        remove(allocationId, () -> disk.freeBytes() < Math.min(ROOM_BYTES, disk.capacity() / ROOM_SHARE));
    }

    /** Empties as much of the trash as it takes, and returns whether so many bytes are then free. */
    public boolean makeRoom(long bytes) {
        for (RemovalEntity trashed : removals.inTrash()) {
            if (disk.freeBytes() < bytes) {
                ShardproofException.ifFound(() -> {
                    remove(trashed.allocationId(), () -> true);
                    return true;
                });
            }
        }
        return disk.freeBytes() >= bytes;
    }

    private void remove(AllocationId allocationId, BooleanSupplier needsRoom) {
        // The ledger is asked inside, so that no rebuild can bring the slot back between its answer and the deletion.
        rebuilds.unlessRebuilding(allocationId, () -> {
            Allocation allocation = node.ledger().allocation(allocationId);
            sweepLeftovers(allocation);
            Optional<LocalSlotEntity> held =
                    localSlots.terms(allocationId).map(terms -> localSlots.read(allocationId, LocalSlot::row));
            if ((allocation.finalized() || hasMoved(allocation, held)) && mayGo(allocation, held, needsRoom)) {
                localSlots.drop(allocationId, entities -> new StoredEvidence(entities, allocationId).delete());
                removals.delete(allocationId);
                rebuilds.forget(allocationId);
            }
        });
    }

    /** What a rebuild had fetched when it was called off goes once every slot is whole without it. */
    private void sweepLeftovers(Allocation allocation) {
        AllocationId id = allocation.id();
        if (removals.of(id).hasLeftovers()
                && allocation.isHealthy()
                && localSlots.terms(id).isPresent()) {
            localSlots.update(id, LocalSlot::dropOtherTrees);
            localSlots.sweep(id);
            removals.update(id, row -> row.setLeftovers(false));
        }
    }

    private void note(AllocationId allocationId, Cancellation cancellation) {
        if (removals.of(allocationId).isBefore(cancellation)) {
            removals.update(allocationId, row -> row.cancel(cancellation, now()));
        }
    }

    private boolean mayGo(Allocation allocation, Optional<LocalSlotEntity> held, BooleanSupplier needsRoom) {
        AllocationId id = allocation.id();
        boolean holdsNothing = held.filter(row -> row.latestMarker() > 0).isEmpty()
                && localSlots.shards().someNames(id, 1).isEmpty();
        if (holdsNothing || (allocation.finalized() && isCancelled(allocation, held))) {
            return true;
        }
        if (removals.of(id).trashedAt() == 0) {
            if (!hasExpired(allocation, held)
                    && (allocation.finalized() || !new Successor(node, localSlots, allocation, held).showsTheData())) {
                return false;
            }
            removals.update(id, row -> row.setTrashedAt(now()));
        }
        // The ledger may have kept a renewal from the blobber, or have moved the slot to one that lacks protected
        // objects.
        long kept = Math.max(
                node.settings().period(Setting.TRASH_MILLIS).toSeconds(),
                held.isEmpty()
                        ? 0
                        : localSlots.read(id, local -> local.protection().seconds()));
        return now() - removals.of(id).trashedAt() >= kept || needsRoom.getAsBoolean();
    }

    private boolean hasMoved(Allocation allocation, Optional<LocalSlotEntity> held) {
        return allocation.slotOf(node.id()).isEmpty()
                && allocation.isHealthy()
                && held.map(row -> row.hasSuccessorIn(allocation)).orElse(true)
                && !replica.isAheadOf(allocation);
    }

    /** The owner's key is the one in the blobber's own terms, and the time to take the call back is by its own clock. */
    private boolean isCancelled(Allocation allocation, Optional<LocalSlotEntity> held) {
        AllocationId id = allocation.id();
        Cancellation cancellation = allocation.cancellation();
        if (cancellation == null
                || !cancellation.isBy(held.map(row -> row.terms().owner()).orElseGet(allocation::owner), id)
                || removals.of(id).wasTakenBack(cancellation)) {
            return false;
        }
        note(id, cancellation);
        boolean waited = now() - removals.of(id).cancelSeenAt()
                >= node.settings().rounds(Setting.CANCEL_GRACE_ROUNDS).toSeconds();
        return held.isEmpty()
                ? waited
                : localSlots.read(
                        id,
                        local -> local.protection().allowsCancel(now())
                                && (waited
                                        || local.tree()
                                                .root()
                                                .filter(root -> root.size() > 0)
                                                .isEmpty()));
    }

    /** From the latest expiry that it was ever told while it held the slot. */
    private boolean hasExpired(Allocation allocation, Optional<LocalSlotEntity> held) {
        long expiry = held.map(LocalSlotEntity::paidUntil)
                .filter(known -> known > 0)
                .orElse(allocation.funding().expirationDate());
        return now() - expiry
                >= node.settings().rounds(Setting.EXPIRY_GRACE_ROUNDS).toSeconds();
    }

    private long now() {
        return node.clock().instant().getEpochSecond();
    }
}
