package org.shardproof.ledger.sampling;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.OwedShard;

/** Blocks of a shard that a blobber owes. It is stored as JSON while it is being checked. */
public record Sample(@JsonProperty("debt") OwedShard shard, SampleTask.Blocks blocks) {
    Sample ofBlock(long index) {
        return new Sample(
                shard,
                new SampleTask.Blocks(blocks.allocationId(), blocks.shardSize(), blocks.validationRoot(), index, 1));
    }
}
