package org.shardproof.core.ledger.repair;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;

/** A shard that could not be rebuilt; a "gap" on the wire. Its root identifies it even after the file is moved. */
public record MissingShard(String pathHash, String validationRoot) {
    public static final int PER_SLOT = 100;

    public MissingShard {
        ShardproofException.require(
                Hashes.isHash(pathHash) && Hashes.isHash(validationRoot),
                ErrorCode.INVALID_PARAMETERS,
                "a gap is two hashes");
    }
}
