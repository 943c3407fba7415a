package org.shardproof.core.ledger.repair;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;

/** A file whose shard could not be rebuilt. The root still tells it when it has been moved. */
public record MissingShard(String pathHash, String validationRoot) {
    public static final int PER_SLOT = 100;

    public MissingShard {
        ShardproofException.require(
                Hashes.isHash(pathHash) && Hashes.isHash(validationRoot),
                ErrorCode.INVALID_PARAMETERS,
                "a gap is two hashes");
    }
}
