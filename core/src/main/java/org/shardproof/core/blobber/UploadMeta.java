package org.shardproof.core.blobber;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/** Describes one request's part of a shard. The hashes, roots and signatures come with the final request. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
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
        String fixedMerkleRoot,
        String mimetype,
        String customMeta,
        long actualThumbSize,
        String actualThumbHash,
        String thumbnailContentHash,
        String encryptedKey,
        String encryptedKeyPoint,
        String integrityRoot) {

    public static UploadMeta part(
            String connectionId, String path, String mimetype, long size, long actualSize, long offset) {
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
                "",
                mimetype,
                "",
                0,
                "",
                "",
                "",
                "",
                "");
    }

    /** Turns a part into the final one. */
    public UploadMeta closing(String fileHash, ShardRoots roots, @Nullable CodedContent thumbnail, Wallet owner) {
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
                roots.fixedMerkleRoot(),
                mimetype,
                "",
                thumbnail == null ? 0 : thumbnail.size(),
                thumbnail == null ? "" : thumbnail.hash(),
                "",
                "",
                "",
                roots.integrityRoot());
    }

    /** What {@code thumbnail_content_hash} must be. */
    public static String thumbnailHash(byte[] shard, String path) {
        byte[] name = path.getBytes(UTF_8);
        return Hashes.sha3(ByteBuffer.allocate(shard.length + name.length)
                .put(shard)
                .put(name)
                .array());
    }

    public ShardContent content() {
        return new ShardContent(size, validationRoot, fixedMerkleRoot, actualSize, actualHash, chunkSize);
    }
}
