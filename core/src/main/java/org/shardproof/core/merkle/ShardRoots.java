package org.shardproof.core.merkle;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;

/** A shard's three commitments, in hex. A shard without bytes has an empty validation root. */
public record ShardRoots(String fixedMerkleRoot, String validationRoot, String integrityRoot) {
    public ShardRoots {
        ShardproofException.require(
                Hashes.isHash(fixedMerkleRoot)
                        && Hashes.isHash(integrityRoot)
                        && (validationRoot.isEmpty() || Hashes.isHash(validationRoot)),
                ErrorCode.INVALID_PARAMETERS,
                "a shard's roots are 64 lower-case hex digits each");
    }
}
