package org.shardproof.core.tree;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.FileHashes;
import org.shardproof.core.merkle.ShardRoots;

/** Bytes that were erasure-coded: their size and hash, with the roots of every slot's shard. */
public record Coded(long size, String hash, List<ShardRoots> shards) {
    public Coded {
        ShardproofException.require(
                size >= 0 && FileHashes.isWellFormed(hash),
                ErrorCode.INVALID_PARAMETERS,
                "a size or a hash is malformed");
        shards = List.copyOf(shards);
    }

    public void checkFits(String path, Layout layout) {
        ShardproofException.require(
                shards.size() == layout.slots(), ErrorCode.INVALID_PARAMETERS, path + " needs roots for every slot");
        checkSize(path, size, layout);
    }

    public static void checkSize(String path, long fileSize, Layout layout) {
        if (layout.shardSize(fileSize) > Limits.SHARD_BYTES) {
            throw new ShardproofException(
                    ErrorCode.LIMIT_EXCEEDED,
                    path + " is larger than " + (Limits.SHARD_BYTES >> 40) * layout.data() + " TiB, the limit at "
                            + layout);
        }
    }
}
