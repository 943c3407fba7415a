package org.shardproof.core.blobber;

import org.shardproof.core.hash.Hash;

/** One block of a shard, which is named by its content. */
public record ShardBlock(long shardSize, Hash validationRoot, long index) {}
