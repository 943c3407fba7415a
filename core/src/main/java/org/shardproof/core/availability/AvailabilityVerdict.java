package org.shardproof.core.availability;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.NodeId;

/**
 * How an availability challenge ended, and who was paid for it. {@code finding} is what the submitter says was
 * wrong, which nobody else signs.
 */
public record AvailabilityVerdict(
        String challengeId,
        NodeId blobberId,
        Result result,
        @Nullable SignedChallenge summons,
        @Nullable Attestation attestation,
        @Nullable Finding finding,
        long slashed,
        List<Reward> rewards) {

    public enum Result {
        AVAILABLE,
        UNAVAILABLE,
        /** Too few validators agreed in time. */
        EXPIRED,
        /** The file was deleted or replaced, or its slot was rebuilt or closed. */
        NO_LONGER_OWED,
        /** Its blobber was or went offline, and it is repeated when that is back. */
        POSTPONED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public enum Service {
        VOTE,
        SUBMISSION,
        CHALLENGE
    }

    public record Reward(NodeId id, Service service, long amount) {}

    public AvailabilityVerdict withChallenge(SignedChallenge other) {
        return new AvailabilityVerdict(challengeId, blobberId, result, other, attestation, finding, slashed, rewards);
    }

    public static AvailabilityVerdict without(String challengeId, NodeId blobberId, Result result) {
        return new AvailabilityVerdict(challengeId, blobberId, result, null, null, null, 0, List.of());
    }
}
