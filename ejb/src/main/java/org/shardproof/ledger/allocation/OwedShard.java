package org.shardproof.ledger.allocation;

import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/**
 * One file's shard, as one blobber owed it at some moment. {@code version} is the one in which the file was written, and
 * {@code rebuilds} how often the slot had been rebuilt.
 */
public record OwedShard(
        AllocationId allocationId, String slotId, NodeId blobberId, Hash pathHash, long version, long rebuilds) {}
