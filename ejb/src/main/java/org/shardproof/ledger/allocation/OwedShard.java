package org.shardproof.ledger.allocation;

/**
 * One file's shard, as one blobber owed it at some moment. {@code version} is the one in which the file was written, and
 * {@code rebuilds} how often the slot had been rebuilt.
 */
public record OwedShard(
        String allocationId, String slotId, String blobberId, String pathHash, long version, long rebuilds) {}
