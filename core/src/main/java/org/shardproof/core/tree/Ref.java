package org.shardproof.core.tree;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/**
 * A file or directory in one blobber's tree, in the form of a Züs listing object. {@code list} holds a directory's
 * children only where a message expands it.
 */
public record Ref(
        String type,
        String name,
        RemotePath path,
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
        @JsonInclude(JsonInclude.Include.NON_EMPTY) Hash validationRoot,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) Hash fixedMerkleRoot,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) Hash actualFileHash,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Ref> list)
        implements TreeNode<Ref> {

    public static Ref file(AllocationId allocationId, RemotePath path, String fileId, ShardContent content) {
        String name = path.name();
        Hash lookupHash = path.lookupHash(allocationId);
        Hash hash = fileHash(allocationId, path, fileId, content);
        return new Ref(
                FILE,
                name,
                path,
                allocationId,
                fileId,
                hash,
                fileMetaHash(path, content.size(), content.actualFileSize(), content.actualFileHash()),
                lookupHash,
                lookupHash,
                Limits.ceilDiv(content.size(), content.chunkSize()),
                content.size(),
                content.actualFileSize(),
                content.chunkSize(),
                content.validationRoot(),
                content.fixedMerkleRoot(),
                content.actualFileHash(),
                List.of());
    }

    /** Folds children, which are in the order of their paths, into their directory. */
    public static Ref directory(AllocationId allocationId, RemotePath path, String fileId, List<Ref> children) {
        return new Ref(
                DIRECTORY,
                path.name(),
                path,
                allocationId,
                fileId,
                directoryHash(allocationId, path, fileId, children.stream().map(Ref::hash)),
                directoryMetaHash(path, children.stream().map(Ref::fileMetaHash)),
                path.lookupHash(allocationId),
                Hashes.sha3(joined(children.stream().map(Ref::pathHash))),
                sum(children, Ref::numOfBlocks),
                sum(children, Ref::size),
                sum(children, Ref::actualFileSize),
                Limits.BLOCK_BYTES,
                Hash.NONE,
                Hash.NONE,
                Hash.NONE,
                List.of());
    }

    /** Whether a file has the hashes and counts that its other fields give it. */
    public boolean isSoundFile(AllocationId inAllocation) {
        ShardContent content = content();
        return hash.equals(fileHash(inAllocation, path, fileId, content))
                && fileMetaHash.equals(fileMetaHash(path, size, actualFileSize, actualFileHash))
                && name.equals(path.name())
                && numOfBlocks == Limits.blocks(size);
    }

    public boolean hashesAsEmptyDirectory(AllocationId inAllocation) {
        return hash.equals(directoryHash(inAllocation, path, fileId, Stream.empty()));
    }

    public ShardContent content() {
        return new ShardContent(size, validationRoot, fixedMerkleRoot, actualFileSize, actualFileHash, chunkSize);
    }

    public Ref expanded(List<Ref> children) {
        return new Ref(
                type,
                name,
                path,
                allocationId,
                fileId,
                hash,
                fileMetaHash,
                lookupHash,
                pathHash,
                numOfBlocks,
                size,
                actualFileSize,
                chunkSize,
                validationRoot,
                fixedMerkleRoot,
                actualFileHash,
                List.copyOf(children));
    }

    @Override
    public Ref relocated(RemotePath newPath, String newFileId) {
        return file(allocationId, newPath, newFileId, content());
    }

    @Override
    public Ref succeeding(Ref earlier) {
        return this;
    }

    static Hash fileHash(AllocationId allocationId, RemotePath path, String fileId, ShardContent content) {
        return Hashes.sha3(Hashes.join(
                allocationId,
                FILE,
                path.name(),
                path,
                content.size(),
                content.validationRoot(),
                content.fixedMerkleRoot(),
                content.actualFileSize(),
                content.actualFileHash(),
                content.chunkSize(),
                fileId));
    }

    static Hash fileMetaHash(RemotePath path, long size, long actualFileSize, Hash actualFileHash) {
        return Hashes.sha3(Hashes.join(path, size, actualFileSize, actualFileHash));
    }

    static Hash directoryHash(AllocationId allocationId, RemotePath path, String fileId, Stream<Hash> childHashes) {
        return Hashes.sha3(Hashes.join(allocationId, path, fileId) + joined(childHashes));
    }

    static Hash directoryMetaHash(RemotePath path, Stream<Hash> childHashes) {
        return Hashes.sha3(path + joined(childHashes));
    }

    static <N> long sum(List<N> children, ToLongFunction<N> field) {
        try {
            return children.stream().mapToLong(field).reduce(0, Math::addExact);
        } catch (ArithmeticException e) {
            throw new ShardproofException(ErrorCode.LIMIT_EXCEEDED, "a directory's totals pass 64 bits", e);
        }
    }

    private static String joined(Stream<Hash> hashes) {
        return hashes.map(Hash::hex).collect(Collectors.joining(":"));
    }
}
