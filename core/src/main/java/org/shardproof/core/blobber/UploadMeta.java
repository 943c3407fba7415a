package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Content;
import org.shardproof.core.tree.RemotePath;

/** Describes one request's part of a shard. The hashes, roots and signatures come with the final request. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record UploadMeta(
        String connectionId,
        String filename,
        String filepath,
        long size,
        long actualSize,
        long chunkSize,
        long uploadOffset,
        @JsonProperty("is_final") boolean last,
        String actualHash,
        String actualFileHashSignature,
        String validationRoot,
        String validationRootSignature,
        String fixedMerkleRoot) {

    public static UploadMeta part(String connectionId, String path, long size, long actualSize, long offset) {
        return new UploadMeta(
                connectionId,
                RemotePath.name(path),
                path,
                size,
                actualSize,
                Limits.BLOCK_BYTES,
                offset,
                false,
                "",
                "",
                "",
                "",
                "");
    }

    /** Turns a part into the final one. */
    public UploadMeta closing(String fileHash, ShardRoots roots, Wallet owner) {
        String hashSignature = owner.sign(fileHash);
        return new UploadMeta(
                connectionId,
                filename,
                filepath,
                size,
                actualSize,
                chunkSize,
                uploadOffset,
                true,
                fileHash,
                hashSignature,
                roots.validationRoot(),
                owner.sign(hashSignature + roots.validationRoot()),
                roots.fixedMerkleRoot());
    }

    public Content content() {
        return new Content(size, validationRoot, fixedMerkleRoot, actualSize, actualHash, chunkSize);
    }
}
