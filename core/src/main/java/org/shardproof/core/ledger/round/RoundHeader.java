package org.shardproof.core.ledger.round;

import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** A round's signed header, which names the one before it. */
public record RoundHeader(
        String minerId,
        Hash previousBlockHash,
        long creationDate,
        long round,
        long roundRandomSeed,
        int stateChangesCount,
        Hash merkleTreeRoot,
        Hash receiptMerkleTreeRoot,
        String signature)
        implements Signed {

    public RoundHeader signedBy(Wallet ledger) {
        return new RoundHeader(
                minerId,
                previousBlockHash,
                creationDate,
                round,
                roundRandomSeed,
                stateChangesCount,
                merkleTreeRoot,
                receiptMerkleTreeRoot,
                ledger.sign(digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join(
                minerId,
                previousBlockHash,
                creationDate,
                round,
                roundRandomSeed,
                stateChangesCount,
                merkleTreeRoot,
                receiptMerkleTreeRoot);
    }
}
