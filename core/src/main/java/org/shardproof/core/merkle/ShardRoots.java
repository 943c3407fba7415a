package org.shardproof.core.merkle;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;

/** A shard's three commitments, in hex. A shard without bytes has an empty validation root. */
public record ShardRoots(Hash fixedMerkleRoot, Hash validationRoot, Hash integrityRoot) {
    public ShardRoots {
        ShardproofException.require(
                fixedMerkleRoot.isWellFormed()
                        && integrityRoot.isWellFormed()
                        && (validationRoot.isEmpty() || validationRoot.isWellFormed()),
                ErrorCode.INVALID_PARAMETERS,
                "a shard's roots are 64 lower-case hex digits each");
    }
}
