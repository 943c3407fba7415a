package org.shardproof.core.availability;

import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** A challenge and the hash of its round, signed by the ledger, so that a blobber can honour it while the ledger is away. */
public record SignedChallenge(PieceChallenge challenge, Hash blockHash, String signature) implements Signed {
    public static SignedChallenge of(PieceChallenge challenge, Hash blockHash, Wallet ledger) {
        return new SignedChallenge(
                challenge, blockHash, ledger.sign(new SignedChallenge(challenge, blockHash, "").digest()));
    }

    /** Nobody can work this out without the piece's bytes, which its hash in the manifest does not give away. It is public, and the salt keeps it from confirming a guess at them. */
    public String pieceProof(byte[] piece) {
        return Hashes.hex(
                Hashes.sha256(Hashes.unhex(digest() + challenge.piece().salt()), piece));
    }

    /** What all validators that agree sign. {@code pieceProof} is empty for a piece that is unavailable. */
    public Hash voteDigest(boolean available, String pieceProof) {
        return voteDigest(challenge.asLogged().digest(), available, pieceProof);
    }

    Hash voteDigest(Hash challengeDigest, boolean available, String pieceProof) {
        return Hashes.sha3(Hashes.join("shardproof-vote-1", blockHash, challengeDigest, available, pieceProof));
    }

    public String commitment(NodeId validatorId, boolean available, String pieceProof, String salt) {
        return commitment(validatorId, voteDigest(available, pieceProof), salt);
    }

    static String commitment(NodeId validatorId, Hash voteDigest, String salt) {
        return Hashes.sha3(Hashes.join("shardproof-commitment-1", validatorId, voteDigest, salt))
                .hex();
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-summons-1", challenge.digest(), blockHash);
    }
}
