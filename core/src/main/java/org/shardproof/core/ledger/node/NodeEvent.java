package org.shardproof.core.ledger.node;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/**
 * An event in a node's history, which anybody may read. {@code allocation} and {@code challenge} are the ids of those that it
 * is about, if any, and {@code slashed} is what it cost the node, in coins.
 */
public record NodeEvent(
        long round,
        long time,
        Kind kind,
        String detail,
        AllocationId allocation,
        String challenge,
        long slashed,
        @Nullable Sampled sample) {
    /**
     * The block that an event rests on, without its file. {@code checker} is the id of the validator that asked first, if one
     * did, and {@code finding} is what the ledger found when it asked itself, if it has.
     */
    public record Sampled(
            int slot, long block, NodeId checker, @Nullable Finding finding) {}

    /** A block's number tells of its file's size. Stored events can have it in their text, with the shard's root. */
    public NodeEvent redacted() {
        return new NodeEvent(
                round,
                time,
                kind,
                detail.replaceAll("block [0-9]+ of shard [0-9a-f]{64}", "a block"),
                allocation,
                challenge,
                slashed,
                sample == null ? null : new Sampled(sample.slot(), Piece.WITHHELD, sample.checker(), sample.finding()));
    }

    public enum Kind {
        WENT_OFFLINE,
        RETURNED,
        /** It was accused, and passed the ledger's recheck. */
        CLEARED,
        FAILED_SAMPLE,
        FAILED_CHALLENGE,
        UNAVAILABLE_PIECE,
        LOST_SLOT,
        /** It paid for a loss, and kept the slot because it rebuilt it itself. */
        REBUILT_SLOT,
        UNRESPONSIVE,
        FALSE_ACCUSATION,
        COVER_UP,
        REPORTED_LOSS,
        DECLINED_REBUILD,
        DRAINING,
        REMOVED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
