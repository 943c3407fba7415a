package org.shardproof.core.tree;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.merkle.ShardRoots;

/**
 * A file or directory across all slots, as the ledger records it. A file has every slot's roots in {@code shards}; a
 * directory has every slot's hash in {@code hashes}. Any slot's tree follows from these records.
 *
 * <p>{@code plainSize} is the size before encryption. {@code entries} counts all that lies below a directory. Its {@code attributesHash} covers what the Züs hashes leave
 * out, for all of them: attributes and these counts. Its {@code seals} cover each slot's integrity roots.
 */
public record ObjectRecord(
        String type,
        RemotePath path,
        String fileId,
        long size,
        long numOfBlocks,
        long actualFileSize,
        long plainSize,
        Hash actualFileHash,
        Hash fileMetaHash,
        List<ShardRoots> shards,
        List<Hash> hashes,
        List<Hash> seals,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Whole whole,
        long entries,
        Attributes attributes,
        Hash attributesHash)
        implements TreeNode<ObjectRecord> {

    /** The same for the primary, whose sizes are the files' own. A file has the roots, and a directory the hash and seal. */
    public record Whole(@Nullable ShardRoots roots, Hash hash, Hash seal, Hash fileMetaHash, long blocks) {}

    public static ObjectRecord file(
            RemotePath path, String fileId, long shardSize, CodedContent coded, Attributes attributes) {
        Whole whole = coded.whole() == null
                ? null
                : new Whole(
                        coded.whole(),
                        Hash.NONE,
                        Hash.NONE,
                        Ref.fileMetaHash(path, coded.size(), coded.size(), coded.hash()),
                        Limits.blocks(coded.size()));
        return new ObjectRecord(
                FILE,
                path,
                fileId,
                shardSize,
                Limits.blocks(shardSize),
                coded.size(),
                attributes.plainSize(coded.size()),
                coded.hash(),
                Ref.fileMetaHash(path, shardSize, coded.size(), coded.hash()),
                coded.shards(),
                List.of(),
                List.of(),
                whole,
                0,
                attributes,
                Hash.NONE);
    }

    /** Folds children, which are in the order of their paths, into their directory. */
    public static ObjectRecord directory(
            AllocationId allocationId,
            int slots,
            boolean primary,
            RemotePath path,
            String fileId,
            List<ObjectRecord> children) {
        IntFunction<Hash> hash = slot -> Ref.directoryHash(
                allocationId, path, fileId, children.stream().map(child -> child.hash(allocationId, slot)));
        IntFunction<Hash> seal = slot -> sealOver(children.stream().map(child -> child.seal(slot)));
        Whole whole = primary
                ? new Whole(
                        null,
                        hash.apply(Layout.PRIMARY),
                        seal.apply(Layout.PRIMARY),
                        Ref.directoryMetaHash(
                                path,
                                children.stream()
                                        .map(child ->
                                                requireNonNull(child.whole).fileMetaHash())),
                        Ref.sum(children, child -> child.blocks(Layout.PRIMARY)))
                : null;
        return new ObjectRecord(
                DIRECTORY,
                path,
                fileId,
                Ref.sum(children, ObjectRecord::size),
                Ref.sum(children, ObjectRecord::numOfBlocks),
                Ref.sum(children, ObjectRecord::actualFileSize),
                Ref.sum(children, ObjectRecord::plainSize),
                Hash.NONE,
                Ref.directoryMetaHash(path, children.stream().map(ObjectRecord::fileMetaHash)),
                List.of(),
                IntStream.range(0, slots).mapToObj(hash).toList(),
                IntStream.range(0, slots).mapToObj(seal).toList(),
                whole,
                children.size() + Ref.sum(children, ObjectRecord::entries),
                Attributes.NONE,
                Hashes.sha3(children.stream()
                        .map(child -> child.attributesDigest().hex())
                        .collect(Collectors.joining(":"))));
    }

    /** A directory's seal, from those of its children in order. A file's seal is its integrity root. */
    public static Hash sealOver(Stream<Hash> children) {
        MessageDigest digest = Hashes.newSha256();
        children.forEach(seal -> digest.update(seal.bytes()));
        return Hash.of(digest.digest());
    }

    public CodedContent coded() {
        return new CodedContent(actualFileSize, actualFileHash, shards, whole == null ? null : whole.roots());
    }

    /** False for a directory, and for an empty file without a thumbnail. */
    public boolean hasShards() {
        return !isDirectory() && (size > 0 || attributes.thumbnail() != null);
    }

    public long size(int slot) {
        return slot == Layout.PRIMARY ? actualFileSize : size;
    }

    public long blocks(int slot) {
        return slot == Layout.PRIMARY ? requireNonNull(whole).blocks() : numOfBlocks;
    }

    public ShardRoots roots(int slot) {
        return slot == Layout.PRIMARY ? requireNonNull(requireNonNull(whole).roots()) : shards.get(slot);
    }

    public Hash seal(int slot) {
        if (!isDirectory()) {
            return roots(slot).integrityRoot();
        }
        return slot == Layout.PRIMARY ? requireNonNull(whole).seal() : seals.get(slot);
    }

    /** The thumbnail as a file of its own at the same path, which is how it is read and rebuilt. */
    public Optional<ObjectRecord> thumbnail(Layout layout) {
        return Optional.ofNullable(attributes.thumbnail())
                .map(image -> file(path, fileId, layout.shardSize(image.size()), image, Attributes.NONE));
    }

    public ShardContent content(int slot) {
        ShardRoots roots = roots(slot);
        return new ShardContent(
                size(slot),
                roots.validationRoot(),
                roots.fixedMerkleRoot(),
                actualFileSize,
                actualFileHash,
                Limits.BLOCK_BYTES);
    }

    public Hash hash(AllocationId allocationId, int slot) {
        if (!isDirectory()) {
            return Ref.fileHash(allocationId, path, fileId, content(slot));
        }
        return slot == Layout.PRIMARY ? requireNonNull(whole).hash() : hashes.get(slot);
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
                plainSize,
                actualFileHash,
                fileMetaHash,
                shards,
                hashes,
                seals,
                whole,
                entries,
                other,
                attributesHash);
    }

    @Override
    public ObjectRecord relocated(RemotePath newPath, String newFileId) {
        return file(newPath, newFileId, size, coded(), attributes);
    }

    @Override
    public ObjectRecord succeeding(ObjectRecord earlier) {
        return with(earlier.attributes);
    }

    private Hash attributesDigest() {
        return Hashes.sha3(Hashes.join(entries, plainSize, attributesHash, attributes.text()));
    }
}
