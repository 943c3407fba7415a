package org.shardproof.blobber.commit;

import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.node.NodeContext;

/** Says whether an allocation can grow. Before it refuses, it asks the ledger: the owner may just have paid for more. */
public final class Room {
    private final NodeContext node;

    public Room(NodeContext node) {
        this.node = node;
    }

    void check(Terms known, long bytes, String tooLarge) {
        Terms terms = known.expired() || bytes > known.capacity()
                ? Terms.of(node.ledger().allocation(known.allocationId()), node.id())
                : known;
        ShardproofException.require(!terms.expired(), ErrorCode.ALLOCATION_EXPIRED, Allocation.EXPIRED_ADVICE);
        ShardproofException.require(bytes <= terms.capacity(), ErrorCode.MAX_ALLOCATION_SIZE, tooLarge);
    }
}
