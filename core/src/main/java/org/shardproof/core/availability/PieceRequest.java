package org.shardproof.core.availability;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** A validator's request for a challenged piece, or for a page of its manifest. It depends on no clock. */
public record PieceRequest(SignedChallenge summons, String validatorKey, String signature) implements Signed {
    public static PieceRequest of(SignedChallenge summons, Wallet validator) {
        String key = validator.publicKey().hex();
        return new PieceRequest(summons, key, validator.sign(new PieceRequest(summons, key, "").digest()));
    }

    /** Returns what is asked for, if the ledger demands it of this blobber and the sender is to judge it. */
    public Piece check(PublicKey ledger, NodeId blobberId) {
        PublicKey sender = new PublicKey(validatorKey);
        PieceChallenge challenge = summons.challenge();
        ShardproofException.require(
                ledger.signed(summons) && sender.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "the request is not signed by the ledger and its sender");
        ShardproofException.require(
                challenge.blobber().id().equals(blobberId) && challenge.seatOf(new NodeId(sender.id())) >= 0,
                ErrorCode.INVALID_OPERATION,
                "the challenge is not for this blobber and this validator");
        return challenge.piece();
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-piece-request-1", summons.digest());
    }
}
