package org.shardproof.core.ledger.repair;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;

/** A shard that could not be rebuilt; a "gap" on the wire. Its root identifies it even after the file is moved. */
public record MissingShard(Hash pathHash, Hash validationRoot) {
    public static final int PER_SLOT = 100;

    public MissingShard {
        ShardproofException.require(
                pathHash.isWellFormed() && validationRoot.isWellFormed(),
                ErrorCode.INVALID_PARAMETERS,
                "a gap is two hashes");
    }
}
