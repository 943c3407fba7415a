package org.shardproof.core.tree;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.merkle.ShardRoots;

/** Bytes that were erasure-coded: their size and hash, with the roots of every slot's shard, and of the primary's copy. */
public record CodedContent(
        long size,
        Hash hash,
        List<ShardRoots> shards,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ShardRoots whole) {
    public CodedContent {
        ShardproofException.require(
                size >= 0 && FileHashes.isWellFormed(hash),
                ErrorCode.INVALID_PARAMETERS,
                "a size or a hash is malformed");
        shards = List.copyOf(shards);
    }

    public ShardRoots roots(int slot) {
        return slot == Layout.PRIMARY ? requireNonNull(whole) : shards.get(slot);
    }

    public void checkFits(RemotePath path, Layout layout, boolean primary) {
        ShardproofException.require(
                shards.size() == layout.slots() && (whole != null) == primary,
                ErrorCode.INVALID_PARAMETERS,
                path + " needs roots for every slot");
        checkSize(path.text(), size, layout);
        checkSizeForPrimary(path, primary ? size : 0);
    }

    public static void checkSizeForPrimary(RemotePath path, long fileSize) {
        ShardproofException.require(
                fileSize <= Limits.SHARD_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                path + " is larger than " + (Limits.SHARD_BYTES >> 40) + " TiB, the limit with a primary");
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
