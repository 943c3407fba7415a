package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;

/** A file or directory on a page of {@code file/refs}, which spells some fields its own way and omits empty ones. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record PagedRef(
        long id,
        RemotePath parentPath,
        int level,
        Hash allocationRoot,
        String type,
        String name,
        RemotePath path,
        AllocationId allocationId,
        String fileId,
        Hash hash,
        @JsonProperty("FileMetaHash") Hash fileMetaHash,
        Hash lookupHash,
        Hash pathHash,
        long numBlocks,
        long size,
        long actualFileSize,
        long chunkSize,
        String customMeta,
        long createdAt,
        long updatedAt,
        Hash validationRoot,
        String validationRootSignature,
        Hash fixedMerkleRoot,
        Hash actualFileHash,
        String actualFileHashSignature,
        String mimetype,
        long thumbnailSize,
        Hash thumbnailHash,
        long actualThumbnailSize,
        Hash actualThumbnailHash,
        String encryptedKey,
        String encryptedKeyPoint) {

    /** The spelling that a Züs client reads. */
    @JsonProperty(value = "file_meta_hash", access = JsonProperty.Access.READ_ONLY)
    public Hash fileMetaHashForZus() {
        return fileMetaHash;
    }

    public static PagedRef of(long id, Hash allocationRoot, ListedEntry it) {
        return new PagedRef(
                id,
                it.path().parent(),
                it.path().level(),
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
