package org.shardproof.core.blobber;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/** Describes one request's part of a shard. The hashes, roots and signatures come with the final request. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record UploadMeta(
        String connectionId,
        String filename,
        RemotePath filepath,
        long size,
        long actualSize,
        long chunkSize,
        long uploadOffset,
        @JsonProperty("is_final") boolean last,
        Hash actualHash,
        String actualFileHashSignature,
        Hash validationRoot,
        String validationRootSignature,
        Hash fixedMerkleRoot,
        String mimetype,
        String customMeta,
        long actualThumbSize,
        Hash actualThumbHash,
        Hash thumbnailContentHash,
        String encryptedKey,
        String encryptedKeyPoint,
        Hash integrityRoot) {

    public static UploadMeta part(
            String connectionId, RemotePath path, String mimetype, long size, long actualSize, long offset) {
        return new UploadMeta(
                connectionId,
                path.name(),
                path,
                size,
                actualSize,
                Limits.BLOCK_BYTES,
                offset,
                false,
                Hash.NONE,
                "",
                Hash.NONE,
                "",
                Hash.NONE,
                mimetype,
                "",
                0,
                Hash.NONE,
                Hash.NONE,
                "",
                "",
                Hash.NONE);
    }

    /** Turns a part into the final one. */
    public UploadMeta closing(Hash fileHash, ShardRoots roots, @Nullable CodedContent thumbnail, Wallet owner) {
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
                thumbnail == null ? Hash.NONE : thumbnail.hash(),
                Hash.NONE,
                "",
                "",
                roots.integrityRoot());
    }

    /** What {@code thumbnail_content_hash} must be. */
    public static Hash thumbnailHash(byte[] shard, RemotePath path) {
        byte[] name = path.text().getBytes(UTF_8);
        return Hashes.sha3(ByteBuffer.allocate(shard.length + name.length)
                .put(shard)
                .put(name)
                .array());
    }

    public ShardContent content() {
        return new ShardContent(size, validationRoot, fixedMerkleRoot, actualSize, actualHash, chunkSize);
    }
}
