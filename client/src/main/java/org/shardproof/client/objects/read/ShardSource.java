package org.shardproof.client.objects.read;

import java.util.Optional;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.ObjectRecord;

/** Serves blocks of one slot's shard, with a proof that the reader checks. */
public interface ShardSource {
    /** {@code buffer} is as long as the blocks, and may be used for them. The reader goes on to write in the data it gets. */
    RangeProof blocks(ObjectRecord file, int slot, long firstBlock, int count, byte[] buffer);

    /** If slots have moved to other blobbers, turns to those, and returns the allocation as it is now. */
    default Optional<Allocation> followMoves() {
        return Optional.empty();
    }
}
