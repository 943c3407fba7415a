package org.shardproof.blobber.upload;

import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.NodeContext;

/** Checks that an allocation can grow. Before it refuses, it asks the ledger: the owner may just have paid for more. */
public final class CapacityCheck {
    private final NodeContext node;

    public CapacityCheck(NodeContext node) {
        this.node = node;
    }

    public void check(SlotTerms known, long bytes, String tooLarge) {
        SlotTerms terms = known.expired() || bytes > known.capacity()
                ? SlotTerms.of(node.ledger().allocation(known.allocationId()), node.id())
                : known;
        ShardproofException.require(!terms.expired(), ErrorCode.ALLOCATION_EXPIRED, Allocation.EXPIRED_ADVICE);
        ShardproofException.require(bytes <= terms.capacity(), ErrorCode.MAX_ALLOCATION_SIZE, tooLarge);
    }
}
