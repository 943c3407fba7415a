package org.shardproof.blobber.slot;

import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.RemotePath;

/**
 * What a blobber must know of an allocation to serve its owner, also while the ledger is away. Without
 * {@code signedRequests} it is a Züs client's allocation, of which the ledger keeps no object records.
 */
public record SlotTerms(
        AllocationId allocationId,
        String ownerKey,
        long capacity,
        long startTime,
        boolean signedRequests,
        int fileOptions,
        long readPrice,
        boolean expired,
        boolean primary,
        int pieceBlocks,
        boolean encrypted) {
    public static SlotTerms of(Allocation allocation, NodeId blobberId) {
        allocation.funding().state().checkOpen();
        int slot = allocation
                .slotOf(blobberId)
                .map(Allocation.Slot::slot)
                .or(() -> allocation.repairBy(blobberId).map(RepairOrder::slot))
                .orElse(0);
        int pieceBlocks = allocation.layout().pieceBlocks(slot);
        return new SlotTerms(
                allocation.id(),
                allocation.ownerPublicKey(),
                allocation.layout().shardSize(allocation.size()) * pieceBlocks,
                allocation.startTime(),
                allocation.signedRequests(),
                allocation.fileOptions(),
                allocation
                        .slotOf(blobberId)
                        .map(held -> held.funding().terms().readPrice())
                        .orElse(0L),
                allocation.funding().state() == Allocation.State.EXPIRED,
                slot == Layout.PRIMARY,
                pieceBlocks,
                !Redaction.isPlain(allocation));
    }

    public PublicKey owner() {
        return new PublicKey(ownerKey);
    }

    public Hash lookupHash(RemotePath path) {
        return path.check().lookupHash(allocationId);
    }
}
