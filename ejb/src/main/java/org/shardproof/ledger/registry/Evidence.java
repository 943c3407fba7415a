package org.shardproof.ledger.registry;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.node.NodeEvent;

/** What an event in a node's history rests on, and what it cost the node. See {@link NodeEvent}. */
public record Evidence(AllocationId allocation, String challenge, long slashed, NodeEvent.@Nullable Sampled sample) {
    static final Evidence NONE = about(AllocationId.NONE, 0);

    public static Evidence about(AllocationId allocation, long slashed) {
        return new Evidence(allocation, "", slashed, null);
    }

    public static Evidence ofChallenge(AllocationId allocation, String challenge, long slashed) {
        return new Evidence(allocation, challenge, slashed, null);
    }

    public static Evidence ofSample(AllocationId allocation, NodeEvent.Sampled sample) {
        return new Evidence(allocation, "", 0, sample);
    }
}
