package org.shardproof.core.availability;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one validator shows the others of a challenge, in three steps: its commitment; then its list of the commitments
 * that it has seen; and, once a quorum has closed those lists, its vote.
 */
public record Ballot(
        String challengeId,
        String commitment,
        @Nullable CommitmentList witness,
        @Nullable Vote vote) {
    /** {@code signature} is BLS, over the vote's digest. */
    public record Vote(boolean available, String pieceProof, String salt, String signature) {}

    public record Batch(List<Ballot> ballots) {}
}
