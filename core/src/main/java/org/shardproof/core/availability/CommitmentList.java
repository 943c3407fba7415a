package org.shardproof.core.availability;

import java.util.List;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** The commitments, by seat, that a validator had seen before it saw any vote. One that it had not seen is empty. */
public record CommitmentList(String challengeId, String validatorKey, List<String> commitments, String signature)
        implements Signed {
    public static CommitmentList of(String challengeId, List<String> commitments, Wallet validator) {
        String key = validator.publicKey().hex();
        return new CommitmentList(
                challengeId,
                key,
                commitments,
                validator.sign(new CommitmentList(challengeId, key, commitments, "").digest()));
    }

    /** The seat of the member that signed this for the challenge, or -1. */
    public int seatIn(PieceChallenge challenge) {
        boolean wellFormed = challengeId.equals(challenge.id())
                && commitments.size() == challenge.committee().size()
                && commitments.stream().allMatch(commitment -> commitment.isEmpty() || Hashes.isHash(commitment));
        return PublicKey.parse(validatorKey)
                .filter(key -> wellFormed && key.signed(this))
                .map(key -> challenge.seatOf(new NodeId(key.id())))
                .orElse(-1);
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-witness-1", challengeId, String.join(",", commitments));
    }
}
