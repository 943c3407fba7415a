package org.shardproof.core.tree;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;

/** What one blobber holds of a file: its shard's size and roots, and the size and hash of the whole file. */
public record ShardContent(
        long size,
        Hash validationRoot,
        Hash fixedMerkleRoot,
        long actualFileSize,
        Hash actualFileHash,
        long chunkSize) {

    /** The shapes are strict because these values are hashed as colon-separated text, which must read one way only. */
    public ShardContent {
        boolean sizes = size >= 0 && actualFileSize >= 0;
        boolean roots = fixedMerkleRoot.isWellFormed()
                && (size == 0 ? validationRoot.isEmpty() : validationRoot.isWellFormed());
        ShardproofException.require(sizes, ErrorCode.INVALID_PARAMETERS, "a file's sizes cannot be negative");
        // A directory's block count is checked against its size, which needs every block to be of one size.
        ShardproofException.require(
                chunkSize == Limits.BLOCK_BYTES,
                ErrorCode.INVALID_PARAMETERS,
                "the chunk size must be " + Limits.BLOCK_BYTES);
        ShardproofException.require(roots, ErrorCode.INVALID_PARAMETERS, "a shard's roots are malformed");
        ShardproofException.require(
                FileHashes.isWellFormed(actualFileHash),
                ErrorCode.INVALID_PARAMETERS,
                "a file's hash is SHA-256 or MD5, in lower-case hex");
    }
}
