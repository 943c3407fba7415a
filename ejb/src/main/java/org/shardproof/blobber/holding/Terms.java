package org.shardproof.blobber.holding;

import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.ledger.Allocation;

/** What a blobber must know of an allocation to serve its owner, also while the ledger is away. */
public record Terms(String allocationId, String ownerKey, long capacity, long startTime, boolean signedRequests) {

    static Terms of(Allocation allocation) {
        return new Terms(
                allocation.id(),
                allocation.ownerPublicKey(),
                allocation.layout().shardSize(allocation.size()),
                allocation.startTime(),
                allocation.signedRequests());
    }

    public PublicKey owner() {
        return new PublicKey(ownerKey);
    }
}
