package org.shardproof.core.tree;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.merkle.ShardRoots;

/**
 * A file or directory across all slots, as the ledger records it. A file has every slot's roots in {@code shards}; a
 * directory has every slot's hash in {@code hashes}. Any slot's tree follows from these records.
 *
 * <p>{@code entries} counts all that lies below a directory. Its {@code attributesHash} covers what the Züs hashes leave
 * out, for all of them: attributes, integrity roots and these counts.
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
        List<String> hashes,
        long entries,
        Attributes attributes,
        String attributesHash)
        implements TreeNode<ObjectRecord> {

    public static ObjectRecord file(String path, String fileId, long shardSize, Coded coded, Attributes attributes) {
        return new ObjectRecord(
                FILE,
                path,
                fileId,
                shardSize,
                Limits.blocks(shardSize),
                coded.size(),
                coded.hash(),
                Ref.fileMetaHash(path, shardSize, coded.size(), coded.hash()),
                coded.shards(),
                List.of(),
                0,
                attributes,
                "");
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
                hashes,
                children.size() + Ref.sum(children, ObjectRecord::entries),
                Attributes.NONE,
                Hashes.sha3(
                        children.stream().map(ObjectRecord::attributesDigest).collect(Collectors.joining(":"))));
    }

    public Coded coded() {
        return new Coded(actualFileSize, actualFileHash, shards);
    }

    /** The thumbnail as a file of its own at the same path, which is how it is read and rebuilt. */
    public Optional<ObjectRecord> thumbnail(Layout layout) {
        return Optional.ofNullable(attributes.thumbnail())
                .map(image -> file(path, fileId, layout.shardSize(image.size()), image, Attributes.NONE));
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
        return isDirectory() ? hashes.get(slot) : Ref.fileHash(allocationId, path, fileId, content(slot));
    }

    /** For the root: refuses a tree that its allocation has no room for. */
    public void checkFits(long slotCapacity) {
        ShardproofException.require(size <= slotCapacity, ErrorCode.MAX_ALLOCATION_SIZE, "the allocation is full");
        ShardproofException.require(
                entries <= Limits.ALLOCATION_ENTRIES,
                ErrorCode.LIMIT_EXCEEDED,
                "an allocation has at most " + Limits.ALLOCATION_ENTRIES + " files and directories");
    }

    public ObjectRecord with(Attributes other) {
        return new ObjectRecord(
                type,
                path,
                fileId,
                size,
                numOfBlocks,
                actualFileSize,
                actualFileHash,
                fileMetaHash,
                shards,
                hashes,
                entries,
                other,
                attributesHash);
    }

    @Override
    public ObjectRecord relocated(String newPath, String newFileId) {
        return file(newPath, newFileId, size, coded(), attributes);
    }

    @Override
    public ObjectRecord succeeding(ObjectRecord earlier) {
        return with(earlier.attributes);
    }

    private String attributesDigest() {
        String integrity = shards.stream().map(ShardRoots::integrityRoot).collect(Collectors.joining());
        return Hashes.sha3(Hashes.join(entries, attributesHash, integrity, attributes.text()));
    }
}
