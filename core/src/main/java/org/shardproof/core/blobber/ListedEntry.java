package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;

/** A file or directory as a blobber's listings show it. {@code path} is left out for all but the owner. */
public record ListedEntry(
        String type,
        String name,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String path,
        String allocationId,
        String fileId,
        String hash,
        String fileMetaHash,
        String lookupHash,
        String pathHash,
        long numOfBlocks,
        long size,
        long actualFileSize,
        long chunkSize,
        String customMeta,
        long createdAt,
        long updatedAt,
        @JsonProperty("is_precommit") boolean precommit,
        String validationRoot,
        String prevValidationRoot,
        String validationRootSignature,
        String fixedMerkleRoot,
        String actualFileHash,
        String actualFileHashSignature,
        String mimetype,
        long thumbnailSize,
        String thumbnailHash,
        String prevThumbnailHash,
        long actualThumbnailSize,
        String actualThumbnailHash,
        String encryptedKey,
        String encryptedKeyPoint) {}
