package org.shardproof.ledger.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.ledger.allocation.OwedShard;

class SampleTest {
    @Test
    void aStoredSampleIsReadAndWrittenUnderTheSameNames() {
        Sample sample = new Sample(
                new OwedShard(new AllocationId("a"), "a:0", new NodeId("b"), new Hash("p"), 3, 1),
                new SampleTask.Blocks(new AllocationId("a"), 100, new Hash("r"), 0, 1));

        String json = Json.text(sample);

        assertThat(json).startsWith("""
                {"debt":{"allocation_id":"a","slot_id":"a:0","blobber_id":"b","path_hash":"p","version":3,"rebuilds":1},"blocks":""");
        assertThat(Json.parse(json, Sample.class)).isEqualTo(sample);
    }
}
