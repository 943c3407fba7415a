package org.shardproof.blobber.holding;

import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.tree.RemotePath;

/**
 * What a blobber must know of an allocation to serve its owner, also while the ledger is away. Without
 * {@code signedRequests} it is a Züs client's allocation, of which the ledger keeps no object records.
 */
public record Terms(
        String allocationId,
        String ownerKey,
        long capacity,
        long startTime,
        boolean signedRequests,
        int fileOptions,
        long readPrice,
        boolean expired) {
    public static Terms of(Allocation allocation, String blobberId) {
        allocation.funding().state().checkOpen();
        return new Terms(
                allocation.id(),
                allocation.ownerPublicKey(),
                allocation.layout().shardSize(allocation.size()),
                allocation.startTime(),
                allocation.signedRequests(),
                allocation.fileOptions(),
                allocation
                        .slotOf(blobberId)
                        .map(slot -> slot.deal().terms().readPrice())
                        .orElse(0L),
                allocation.funding().state() == Allocation.State.EXPIRED);
    }

    public PublicKey owner() {
        return new PublicKey(ownerKey);
    }

    public String lookupHash(String path) {
        return RemotePath.lookupHash(allocationId, RemotePath.check(path));
    }
}
