package org.shardproof.core.ledger.repair;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.ObjectRecord;

/** A shard that could not be rebuilt; a "gap" on the wire. Its root identifies it even after the file is moved. */
public record MissingShard(Hash pathHash, Hash validationRoot) {
    public static final int PER_SLOT = 100;

    public MissingShard {
        ShardproofException.require(
                pathHash.isWellFormed() && validationRoot.isWellFormed(),
                ErrorCode.INVALID_PARAMETERS,
                "a gap is two hashes");
    }

    /** Whether it is that file's shard in the slot, at whatever path. */
    public boolean isOf(ObjectRecord file, int slot) {
        return !file.isDirectory() && file.roots(slot).validationRoot().equals(validationRoot);
    }
}
