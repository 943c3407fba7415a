package org.shardproof.blobber.upload;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.FileOption;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.KeyedLocks;

/** Stages shards part by part, and computes their roots from what arrived. */
public final class Uploads {
    private static final String PART = ".part";
    private static final String MISMATCH = "mismatch";
    private final LocalSlots localSlots;
    private final UploadSessions sessions;
    private final CapacityCheck capacity;
    private final KeyedLocks parts = new KeyedLocks();
    private final PartFiles files = new PartFiles();

    public Uploads(LocalSlots localSlots, UploadSessions sessions, CapacityCheck capacity) {
        this.capacity = capacity;
        this.localSlots = localSlots;
        this.sessions = sessions;
    }

    /** Opens an upload session, or says how far an open one has come. */
    public BlobberReplies.SessionState open(SlotTerms terms, String sessionId) {
        boolean resumed = sessions.isOpen(terms, sessionId);
        Path folder = sessions.folder(terms, sessionId);
        sessions.keepAlive(folder);
        Stream<BlobberReplies.Uploaded> begun = UploadSessions.filesEndingIn(folder, PART).stream()
                .map(Path::toFile)
                .map(part -> new BlobberReplies.Uploaded(
                        new Hash(part.getName().replace(PART, "")), part.length(), Hash.NONE));
        Stream<BlobberReplies.Uploaded> whole = sessions.changes(folder).stream()
                .flatMap(change -> Stream.ofNullable(change.content())
                        .filter(content -> Files.exists(UploadSessions.finalizedShard(folder, content)))
                        .map(content -> new BlobberReplies.Uploaded(
                                terms.lookupHash(change.path()), content.size(), content.validationRoot())));
        return new BlobberReplies.SessionState(
                sessionId,
                localSlots.read(
                        terms.allocationId(),
                        local -> local.tree().root().map(Ref::hash).orElse(Hash.NONE)),
                resumed,
                Stream.concat(begun, whole).toList());
    }

    /** Parts may come in any order, and again, so long as the final one comes last. Any of them may bring a thumbnail. */
    public BlobberReplies.Staged receive(
            SlotTerms terms, String sessionId, UploadMeta meta, byte[] bytes, byte[] thumbnail, boolean replace) {
        RemotePath path = meta.filepath().check();
        checkBounds(terms, meta, bytes.length);
        Optional<TreeEntry> existing =
                localSlots.read(terms.allocationId(), local -> local.tree().at(path));
        ShardproofException.require(replace || existing.isEmpty(), ErrorCode.DUPLICATE_FILE, path + " exists already");
        (existing.isPresent() ? FileOption.UPDATE : FileOption.UPLOAD).checkAllowedBy(terms.fileOptions());
        Path folder = sessions.folder(terms, sessionId);
        // For all the rest of the shard, so that one that cannot fit is refused at its first part.
        DiskSpace.requireForData(folder, meta.size() - meta.uploadOffset() + thumbnail.length);
        Path part = folder.resolve(terms.lookupHash(path) + PART);
        sessions.reserve(terms, sessionId, growth(part, meta, bytes.length, thumbnail.length));
        // A write that was still under way could otherwise change a shard after its roots were computed.
        return parts.holding(part.toString(), () -> {
            try {
                return store(terms, folder, part, meta, bytes, thumbnail);
            } catch (IOException e) {
                throw ShardproofException.io("stage " + path, e);
            }
        });
    }

    /**
     * The primary may add parts to a session that the owner has opened, but no final part, and none once a shard has
     * had wrong roots.
     */
    public void receiveFromPrimary(SlotTerms terms, String sessionId, UploadMeta meta, byte[] bytes) {
        ShardproofException.require(
                !meta.last()
                        && sessions.isOpen(terms, sessionId)
                        && !Files.exists(sessions.folder(terms, sessionId).resolve(MISMATCH)),
                ErrorCode.INVALID_OPERATION,
                "the connection takes no such part from the primary");
        receive(terms, sessionId, meta, bytes, new byte[0], true);
    }

    private BlobberReplies.Staged store(
            SlotTerms terms, Path folder, Path part, UploadMeta meta, byte[] bytes, byte[] thumbnail)
            throws IOException {
        Path thumbnailMetadata = Path.of(part + ".thumbnail");
        if (thumbnail.length > 0) {
            Files.write(thumbnailMetadata, Json.bytes(finalizeThumbnail(terms, folder, meta, thumbnail)));
        }
        String name = meta.filepath().name();
        if (!meta.last()) {
            files.add(part, meta, bytes, terms.pieceBlocks());
            return new BlobberReplies.Staged(
                    name, bytes.length, Hash.NONE, Hash.NONE, Hash.NONE, meta.size(), meta.uploadOffset());
        }
        ShardContent claimed = meta.content();
        EntryMetadata metadata = EntryMetadata.of(
                meta,
                UploadSessions.read(thumbnailMetadata, EntryMetadata.Thumbnail.class)
                        .orElse(null));
        Hash integrityRoot = sessions.stagedFile(folder, meta.filepath())
                .filter(change -> claimed.equals(change.content())
                        && Files.exists(UploadSessions.finalizedShard(folder, claimed)))
                .map(change -> change.metadata().seal())
                .orElse(Hash.NONE);
        if (integrityRoot.isEmpty()) {
            integrityRoot = finalizeShard(terms, folder, part, meta, bytes);
        }
        sessions.stage(
                folder,
                new StagedChange(
                        StagedChange.Kind.PUT,
                        meta.filepath(),
                        RemotePath.NONE,
                        claimed,
                        metadata.withSeal(integrityRoot)));
        return new BlobberReplies.Staged(
                name,
                meta.size(),
                Hash.NONE,
                claimed.validationRoot(),
                claimed.fixedMerkleRoot(),
                meta.size(),
                meta.uploadOffset());
    }

    /**
     * How many bytes a part adds to the session. A hole in the file counts, since finalizing reads all of it. A
     * thumbnail and a final part each add a small file of metadata.
     */
    private static long growth(Path part, UploadMeta meta, int length, int thumbnail) {
        return Math.max(0, meta.uploadOffset() + length - part.toFile().length())
                + (Files.exists(part) ? 0 : StagingUsage.FILE_BYTES)
                + (meta.last() ? StagingUsage.FILE_BYTES : 0)
                + (thumbnail > 0 ? thumbnail + 2 * StagingUsage.FILE_BYTES : 0);
    }

    /** Returns the integrity root. A Züs client sends none to compare it with. */
    private Hash finalizeShard(SlotTerms terms, Path folder, Path part, UploadMeta meta, byte[] bytes)
            throws IOException {
        ShardContent claimed = meta.content();
        ShardRoots computed =
                files.finish(part, meta, bytes, terms.pieceBlocks()).orElse(null);
        if (computed == null
                || !computed.validationRoot().equals(claimed.validationRoot())
                || !computed.fixedMerkleRoot().equals(claimed.fixedMerkleRoot())
                || !(meta.integrityRoot().isEmpty() || computed.integrityRoot().equals(meta.integrityRoot()))) {
            Files.write(folder.resolve(MISMATCH), new byte[0]);
            throw new ShardproofException(
                    ErrorCode.SHARD_ROOT_MISMATCH,
                    "the bytes received for " + meta.filepath() + " do not have the size and roots that were sent");
        }
        Files.move(part, UploadSessions.finalizedShard(folder, claimed), StandardCopyOption.ATOMIC_MOVE);
        return computed.integrityRoot();
    }

    private static EntryMetadata.Thumbnail finalizeThumbnail(
            SlotTerms terms, Path folder, UploadMeta meta, byte[] bytes) throws IOException {
        ShardproofException.require(
                bytes.length <= (terms.signedRequests() ? Limits.STORED_THUMBNAIL_BYTES : Limits.THUMBNAIL_BYTES),
                ErrorCode.LIMIT_EXCEEDED,
                "a thumbnail is at most " + (Limits.THUMBNAIL_BYTES >> 20) + " MiB");
        Hash hash = UploadMeta.thumbnailHash(bytes, meta.filepath());
        ShardproofException.require(
                meta.thumbnailContentHash().isEmpty()
                        || meta.thumbnailContentHash().equals(hash),
                ErrorCode.SHARD_ROOT_MISMATCH,
                "the thumbnail of " + meta.filepath() + " does not have the hash that was sent");
        Path file = Files.write(folder.resolve(UUID.randomUUID() + ".new"), bytes);
        ShardRoots roots = ShardFile.finalizeShard(file, bytes.length, terms.pieceBlocks());
        ShardContent shard = new ShardContent(
                bytes.length, roots.validationRoot(), roots.fixedMerkleRoot(), bytes.length, hash, Limits.BLOCK_BYTES);
        Files.move(file, UploadSessions.finalizedShard(folder, shard), StandardCopyOption.ATOMIC_MOVE);
        return new EntryMetadata.Thumbnail(shard, hash, meta.actualThumbSize(), meta.actualThumbHash());
    }

    private void checkBounds(SlotTerms terms, UploadMeta meta, int length) {
        ShardproofException.require(
                meta.size() <= Limits.SHARD_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "a shard is at most " + (Limits.SHARD_BYTES >> 40) + " TiB");
        capacity.check(terms, meta.size(), "the file is larger than the allocation");
        ShardproofException.require(
                meta.chunkSize() == Limits.BLOCK_BYTES,
                ErrorCode.INVALID_PARAMETERS,
                "chunk_size must be " + Limits.BLOCK_BYTES);
        ShardproofException.require(
                meta.size() >= 0 && meta.uploadOffset() >= 0 && meta.uploadOffset() <= meta.size() - length,
                ErrorCode.INVALID_PARAMETERS,
                "the part does not lie within the shard");
    }
}
