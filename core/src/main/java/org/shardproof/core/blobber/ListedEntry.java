package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;

/** A file or directory as a blobber's listings show it. {@code path} is left out for all but the owner. */
public record ListedEntry(
        String type,
        String name,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) RemotePath path,
        AllocationId allocationId,
        String fileId,
        Hash hash,
        Hash fileMetaHash,
        Hash lookupHash,
        Hash pathHash,
        long numOfBlocks,
        long size,
        long actualFileSize,
        long chunkSize,
        String customMeta,
        long createdAt,
        long updatedAt,
        @JsonProperty("is_precommit") boolean precommit,
        Hash validationRoot,
        Hash prevValidationRoot,
        String validationRootSignature,
        Hash fixedMerkleRoot,
        Hash actualFileHash,
        String actualFileHashSignature,
        String mimetype,
        long thumbnailSize,
        Hash thumbnailHash,
        Hash prevThumbnailHash,
        long actualThumbnailSize,
        Hash actualThumbnailHash,
        String encryptedKey,
        String encryptedKeyPoint) {}
