package org.shardproof.core.ledger.node;

import org.shardproof.core.proof.Outcome;

/** The counts of a slot, an allocation or a blobber. A cancelled challenge is in the total alone. */
public record Stats(
        long usedSize,
        long numOfWrites,
        long numOfReads,
        long totalChallenges,
        long numOpenChallenges,
        long numSuccessChallenges,
        long numFailedChallenges,
        String latestClosedChallenge) {
    public static final Stats NONE = new Stats(0, 0, 0, 0, 0, 0, 0, "");

    public Stats resized(long change) {
        return used(change, 0, 0);
    }

    public Stats wrote(long change) {
        return used(change, 1, 0);
    }

    public Stats read() {
        return used(0, 0, 1);
    }

    public Stats challenged() {
        return new Stats(
                usedSize,
                numOfWrites,
                numOfReads,
                totalChallenges + 1,
                numOpenChallenges + 1,
                numSuccessChallenges,
                numFailedChallenges,
                latestClosedChallenge);
    }

    public Stats settled(String challengeId, Outcome outcome) {
        return new Stats(
                usedSize,
                numOfWrites,
                numOfReads,
                totalChallenges,
                numOpenChallenges - 1,
                numSuccessChallenges + (outcome == Outcome.PROVED ? 1 : 0),
                numFailedChallenges + (outcome.isFailure() ? 1 : 0),
                challengeId);
    }

    private Stats used(long bytes, int writes, int reads) {
        return new Stats(
                usedSize + bytes,
                numOfWrites + writes,
                numOfReads + reads,
                totalChallenges,
                numOpenChallenges,
                numSuccessChallenges,
                numFailedChallenges,
                latestClosedChallenge);
    }
}
