package org.shardproof.core.tree;

import java.util.List;
import java.util.stream.IntStream;
import org.shardproof.core.Limits;
import org.shardproof.core.merkle.ShardRoots;

/**
 * A file or directory across all slots, as the ledger records it. A file has every slot's roots in {@code shards}; a
 * directory has every slot's hash in {@code hashes}. Any slot's tree follows from these records.
 */
public record ObjectRecord(
        String type,
        String path,
        String fileId,
        long size,
        long numOfBlocks,
        long actualFileSize,
        String actualFileHash,
        String fileMetaHash,
        List<ShardRoots> shards,
        List<String> hashes)
        implements TreeNode<ObjectRecord> {

    public static ObjectRecord file(
            String path,
            String fileId,
            long shardSize,
            long actualFileSize,
            String actualFileHash,
            List<ShardRoots> shards) {
        return new ObjectRecord(
                FILE,
                path,
                fileId,
                shardSize,
                Limits.blocks(shardSize),
                actualFileSize,
                actualFileHash,
                Ref.fileMetaHash(path, shardSize, actualFileSize, actualFileHash),
                List.copyOf(shards),
                List.of());
    }

    /** Folds children, which are in {@link RemotePath#ORDER}, into their directory. */
    public static ObjectRecord directory(
            String allocationId, int slots, String path, String fileId, List<ObjectRecord> children) {
        List<String> hashes = IntStream.range(0, slots)
                .mapToObj(slot -> Ref.directoryHash(
                        allocationId, path, fileId, children.stream().map(child -> child.hash(allocationId, slot))))
                .toList();
        return new ObjectRecord(
                DIRECTORY,
                path,
                fileId,
                Ref.sum(children, ObjectRecord::size),
                Ref.sum(children, ObjectRecord::numOfBlocks),
                Ref.sum(children, ObjectRecord::actualFileSize),
                "",
                Ref.directoryMetaHash(path, children.stream().map(ObjectRecord::fileMetaHash)),
                List.of(),
                hashes);
    }

    public Content content(int slot) {
        ShardRoots roots = shards.get(slot);
        return new Content(
                size,
                roots.validationRoot(),
                roots.fixedMerkleRoot(),
                actualFileSize,
                actualFileHash,
                Limits.BLOCK_BYTES);
    }

    public String hash(String allocationId, int slot) {
        return isDirectory()
                ? hashes.get(slot)
                : Ref.file(allocationId, path, fileId, content(slot)).hash();
    }

    @Override
    public ObjectRecord relocated(String newPath, String newFileId) {
        return file(newPath, newFileId, size, actualFileSize, actualFileHash, shards);
    }
}
