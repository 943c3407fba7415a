package org.shardproof.blobber.commit;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Content;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** Stages a connection's shards and directories. Each change is a small file beside the shard that it describes. */
public final class Uploads {
    private static final String CHANGE = ".json";
    private static final Pattern CONNECTION_ID = Pattern.compile("[\\x21-\\x7e]{1,128}");

    /** A file, or a directory when there is no content. */
    record Change(String path, @Nullable Content content) {}

    private final Holdings holdings;
    private final StagingArea staging;

    public Uploads(Holdings holdings, StagingArea staging) {
        this.holdings = holdings;
        this.staging = staging;
    }

    public BlobberReplies.Connection connect(Terms terms, String connectionId) {
        folder(terms, connectionId);
        return new BlobberReplies.Connection(
                connectionId,
                holdings.read(
                        terms.allocationId(),
                        holding -> holding.tree().root().map(Ref::hash).orElse("")));
    }

    public void abandon(Terms terms, String connectionId) {
        staging.discard(terms.allocationId(), connectionId);
    }

    public BlobberReplies.Staged mkdir(Terms terms, String connectionId, String path) {
        try {
            record(folder(terms, connectionId), new Change(RemotePath.check(path), null));
        } catch (IOException e) {
            throw ShardproofException.io("stage " + path, e);
        }
        return new BlobberReplies.Staged(RemotePath.name(path), 0, "", "");
    }

    /** Parts may come in any order, and again, so long as the final one comes last. */
    public BlobberReplies.Staged receive(
            Terms terms, String connectionId, UploadMeta meta, byte[] bytes, boolean replace) {
        String path = RemotePath.check(meta.filepath());
        checkBounds(terms, meta, bytes.length);
        String lookupHash = RemotePath.lookupHash(terms.allocationId(), path);
        ShardproofException.require(
                replace
                        || holdings.read(
                                terms.allocationId(),
                                holding -> holding.tree().find(lookupHash).isEmpty()),
                ErrorCode.DUPLICATE_FILE,
                path + " exists already");
        Path folder = folder(terms, connectionId);
        try {
            if (!meta.last() || !isStaged(folder, new Change(path, meta.content()))) {
                write(folder, meta, bytes);
            }
        } catch (IOException e) {
            throw ShardproofException.io("stage " + path, e);
        }
        return meta.last()
                ? new BlobberReplies.Staged(
                        RemotePath.name(path), meta.size(), meta.validationRoot(), meta.fixedMerkleRoot())
                : new BlobberReplies.Staged(RemotePath.name(path), meta.size(), "", "");
    }

    List<Change> changes(Terms terms, String connectionId) {
        try (Stream<Path> files = Files.list(folder(terms, connectionId))) {
            List<Path> described = files.filter(file -> file.toString().endsWith(CHANGE))
                    .limit(Limits.CHANGES_PER_COMMIT + 1L)
                    .toList();
            ShardproofException.require(
                    !described.isEmpty(), ErrorCode.INVALID_OPERATION, "the connection has no changes");
            ShardproofException.require(
                    described.size() <= Limits.CHANGES_PER_COMMIT,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a commit has at most " + Limits.CHANGES_PER_COMMIT + " changes");
            return described.stream()
                    .map(file -> Json.parse(file, Change.class))
                    .toList();
        } catch (IOException e) {
            throw ShardproofException.io("read the staged changes", e);
        }
    }

    /** The sealed file of each of the changes that has one. */
    Map<Content, Path> sealedShards(Terms terms, String connectionId, List<Change> changes) {
        Path folder = folder(terms, connectionId);
        return changes.stream()
                .flatMap(change -> Stream.ofNullable(change.content()))
                .distinct()
                .collect(Collectors.toMap(content -> content, content -> sealed(folder, content)));
    }

    private static void write(Path folder, UploadMeta meta, byte[] bytes) throws IOException {
        Path part = folder.resolve(Hashes.sha3(meta.filepath()) + ".part");
        try (FileChannel channel = FileChannel.open(part, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes), meta.uploadOffset());
        }
        if (!meta.last()) {
            return;
        }
        Content claimed = meta.content();
        String mismatch =
                "the bytes received for " + meta.filepath() + " do not have the size and roots that were sent";
        ShardproofException.require(Files.size(part) >= claimed.size(), ErrorCode.SHARD_ROOT_MISMATCH, mismatch);
        ShardRoots computed = ShardFile.seal(part, claimed.size());
        ShardproofException.require(
                computed.validationRoot().equals(claimed.validationRoot())
                        && computed.fixedMerkleRoot().equals(claimed.fixedMerkleRoot()),
                ErrorCode.SHARD_ROOT_MISMATCH,
                mismatch);
        Files.move(part, sealed(folder, claimed), StandardCopyOption.ATOMIC_MOVE);
        record(folder, new Change(meta.filepath(), claimed));
    }

    private static void checkBounds(Terms terms, UploadMeta meta, int length) {
        ShardproofException.require(
                meta.size() <= Limits.SHARD_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "a shard is at most " + (Limits.SHARD_BYTES >> 30) + " GiB");
        ShardproofException.require(
                meta.size() <= terms.capacity(),
                ErrorCode.MAX_ALLOCATION_SIZE,
                "the file is larger than the allocation");
        ShardproofException.require(
                meta.chunkSize() == Limits.BLOCK_BYTES,
                ErrorCode.INVALID_PARAMETERS,
                "chunk_size must be " + Limits.BLOCK_BYTES);
        ShardproofException.require(
                meta.size() >= 0 && meta.uploadOffset() >= 0 && meta.uploadOffset() <= meta.size() - length,
                ErrorCode.INVALID_PARAMETERS,
                "the part does not lie within the shard");
    }

    private static boolean isStaged(Path folder, Change change) {
        Path file = description(folder, change);
        return Files.exists(file) && Json.parse(file, Change.class).equals(change);
    }

    private static void record(Path folder, Change change) throws IOException {
        Path written = Files.write(folder.resolve(Hashes.sha3(change.path()) + ".new"), Json.bytes(change));
        Files.move(written, description(folder, change), StandardCopyOption.ATOMIC_MOVE);
    }

    private static Path description(Path folder, Change change) {
        return folder.resolve(Hashes.sha3(change.path()) + CHANGE);
    }

    private static Path sealed(Path folder, Content content) {
        return folder.resolve(ShardStore.nameOf(content));
    }

    private Path folder(Terms terms, String connectionId) {
        ShardproofException.require(
                CONNECTION_ID.matcher(connectionId).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "connection_id is 1 to 128 visible ASCII characters");
        return staging.folder(terms.allocationId(), connectionId);
    }
}
