package org.shardproof.blobber.tree;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.ShardContent;

/**
 * The metadata of a file or directory that no hash of the tree covers. Times are those of write markers. A file's
 * {@code seal} is the integrity root that the blobber computed, and a directory's is the hash of its children's seals.
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record EntryMetadata(
        long createdAt,
        long updatedAt,
        String mimetype,
        String customMeta,
        String actualFileHashSignature,
        String validationRootSignature,
        String encryptedKey,
        String encryptedKeyPoint,
        @Nullable Thumbnail thumbnail,
        Hash seal) {
    private static final int CUSTOM_CHARS = 2200;
    private static final int OTHER_CHARS = 255;

    /** {@code shard} is stored like any other. The other fields are what listings show. */
    public record Thumbnail(ShardContent shard, Hash hash, long actualSize, Hash actualHash) {}

    public EntryMetadata {
        ShardproofException.require(
                customMeta.length() <= CUSTOM_CHARS,
                ErrorCode.LIMIT_EXCEEDED,
                "custom_meta has at most " + CUSTOM_CHARS + " characters");
        ShardproofException.require(
                Stream.of(
                                mimetype,
                                actualFileHashSignature,
                                validationRootSignature,
                                encryptedKey,
                                encryptedKeyPoint,
                                thumbnail == null ? "" : thumbnail.actualHash().hex())
                        .allMatch(text -> text.length() <= OTHER_CHARS),
                ErrorCode.LIMIT_EXCEEDED,
                "a media type, signature, hash or key has at most " + OTHER_CHARS + " characters");
    }

    public static EntryMetadata of(String mimetype, String customMeta, @Nullable Thumbnail thumbnail) {
        return new EntryMetadata(0, 0, mimetype, customMeta, "", "", "", "", thumbnail, Hash.NONE);
    }

    public static EntryMetadata of(UploadMeta meta, @Nullable Thumbnail thumbnail) {
        return new EntryMetadata(
                0,
                0,
                meta.mimetype(),
                meta.customMeta(),
                meta.actualFileHashSignature(),
                meta.validationRootSignature(),
                meta.encryptedKey(),
                meta.encryptedKeyPoint(),
                thumbnail,
                Hash.NONE);
    }

    public EntryMetadata withTimes(long created, long updated) {
        return with(created, updated, mimetype, seal);
    }

    public EntryMetadata withSeal(Hash newSeal) {
        return with(createdAt, updatedAt, mimetype, newSeal);
    }

    public EntryMetadata withoutMediaType() {
        return with(createdAt, updatedAt, "", seal);
    }

    private EntryMetadata with(long created, long updated, String mediaType, Hash newSeal) {
        return new EntryMetadata(
                created,
                updated,
                mediaType,
                customMeta,
                actualFileHashSignature,
                validationRootSignature,
                encryptedKey,
                encryptedKeyPoint,
                thumbnail,
                newSeal);
    }

    public Optional<ShardContent> thumbnailShard() {
        return Optional.ofNullable(thumbnail).map(Thumbnail::shard);
    }
}
