package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.shardproof.core.tree.RemotePath;

/** A file or directory on a page of {@code file/refs}, which spells some fields its own way and omits empty ones. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record PagedRef(
        long id,
        String parentPath,
        int level,
        String allocationRoot,
        String type,
        String name,
        String path,
        String allocationId,
        String fileId,
        String hash,
        @JsonProperty("FileMetaHash") String fileMetaHash,
        String lookupHash,
        String pathHash,
        long numBlocks,
        long size,
        long actualFileSize,
        long chunkSize,
        String customMeta,
        long createdAt,
        long updatedAt,
        String validationRoot,
        String validationRootSignature,
        String fixedMerkleRoot,
        String actualFileHash,
        String actualFileHashSignature,
        String mimetype,
        long thumbnailSize,
        String thumbnailHash,
        long actualThumbnailSize,
        String actualThumbnailHash,
        String encryptedKey,
        String encryptedKeyPoint) {

    public static PagedRef of(long id, String allocationRoot, ListedEntry it) {
        return new PagedRef(
                id,
                RemotePath.parent(it.path()),
                RemotePath.level(it.path()),
                allocationRoot,
                it.type(),
                it.name(),
                it.path(),
                it.allocationId(),
                it.fileId(),
                it.hash(),
                it.fileMetaHash(),
                it.lookupHash(),
                it.pathHash(),
                it.numOfBlocks(),
                it.size(),
                it.actualFileSize(),
                it.chunkSize(),
                it.customMeta(),
                it.createdAt(),
                it.updatedAt(),
                it.validationRoot(),
                it.validationRootSignature(),
                it.fixedMerkleRoot(),
                it.actualFileHash(),
                it.actualFileHashSignature(),
                it.mimetype(),
                it.thumbnailSize(),
                it.thumbnailHash(),
                it.actualThumbnailSize(),
                it.actualThumbnailHash(),
                it.encryptedKey(),
                it.encryptedKeyPoint());
    }
}
