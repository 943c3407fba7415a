package org.shardproof.core.ledger;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;

/** A round's signed header, which names the one before it. */
public record RoundHeader(
        String minerId,
        String previousBlockHash,
        long creationDate,
        long round,
        long roundRandomSeed,
        int stateChangesCount,
        String merkleTreeRoot,
        String receiptMerkleTreeRoot,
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

    /** The root over transaction or output hashes. An unpaired hash is paired with itself; none give no root. */
    public static String merkleRoot(List<String> hashes) {
        if (hashes.isEmpty()) {
            return "";
        }
        List<String> parents = new ArrayList<>();
        for (int i = 0; i < hashes.size(); i += 2) {
            parents.add(Hashes.sha3(hashes.get(i) + hashes.get(Math.min(i + 1, hashes.size() - 1))));
        }
        return parents.size() == 1 ? parents.get(0) : merkleRoot(parents);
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
