package org.shardproof.core.proof;

import java.util.List;
import java.util.function.Function;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** A validator's signed verdict. The message and its code are outside the signature. */
public record ValidationTicket(
        String challengeId,
        NodeId blobberId,
        NodeId validatorId,
        String validatorKey,
        boolean success,
        String message,
        String messageCode,
        long timestamp,
        String signature)
        implements Signed {

    public static ValidationTicket issue(Challenge challenge, Verdict verdict, long timestamp, Wallet validator) {
        Function<String, ValidationTicket> withSignature = signature -> new ValidationTicket(
                challenge.id(),
                challenge.blobberId(),
                new NodeId(validator.id()),
                validator.publicKey().hex(),
                verdict.passed(),
                verdict.message(),
                verdict.code().wire(),
                timestamp,
                signature);
        return withSignature.apply(validator.sign(withSignature.apply("").digest()));
    }

    /** Without free text, in which a validator names the file that it found at fault. A bare ticket is as well signed. */
    public ValidationTicket bare() {
        return new ValidationTicket(
                challengeId,
                blobberId,
                validatorId,
                validatorKey,
                success,
                message.equals(Verdict.PASSED.message()) ? message : "",
                messageCode.matches("[a-z_]{0,64}") ? messageCode : "",
                timestamp,
                signature);
    }

    /** Whether one of the challenge's own validators signed this ticket for it. */
    public boolean isFor(Challenge challenge) {
        return isFor(challenge.id(), challenge.blobberId(), challenge.validatorIds());
    }

    public boolean isFor(String challenge, NodeId blobber, List<NodeId> validators) {
        return challengeId.equals(challenge)
                && blobberId.equals(blobber)
                && validators.contains(validatorId)
                && PublicKey.parse(validatorKey)
                        .filter(key -> key.id().equals(validatorId.hex()) && key.signed(this))
                        .isPresent();
    }

    @Override
    public String signedText() {
        return Hashes.join(challengeId, blobberId, validatorId, validatorKey, success, timestamp);
    }
}
