package org.shardproof.client;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeDownload;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.Rollback;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The files of one allocation, or of one share. Remote paths are separated by slashes; the leading one is optional.
 * When a write returns, at least d+1 blobbers have it on disk and the ledger has recorded it.
 */
public final class Storage {
    public enum Type {
        FILE,
        DIRECTORY
    }

    /** A directory's size is that of all files below it. */
    public record Entry(String name, Type type, long size) {}

    /** {@code entries} counts all below a directory. {@code hash} and {@code mediaType} are empty for one. */
    public record Info(
            String name,
            Type type,
            long size,
            long entries,
            @Nullable Instant modified,
            String hash,
            String mediaType,
            long thumbnailSize) {}

    /**
     * {@code resumed} counts the bytes that an interrupted put had sent. {@code skipped} names the links and special
     * files left out, and {@code warnings} the blobbers that missed a commit.
     */
    public record Stored(
            long files, long bytes, long resumed, int commits, List<String> skipped, List<String> warnings) {}

    /** {@code resumed} counts the bytes that were there already. {@code warnings} names the blobbers that parity stood in for. */
    public record Fetched(long files, long bytes, long resumed, List<String> warnings) {}

    /** {@code warnings} names the blobbers that missed a commit. */
    public record Changed(int commits, List<String> warnings) {}

    /** {@code sent} and {@code removed} are remote paths, {@code bytes} is the size of the first, and the rest is as for a put. */
    public record Synced(
            List<String> sent,
            long bytes,
            long unchanged,
            List<String> removed,
            int commits,
            List<String> skipped,
            List<String> warnings) {}

    public record Location(int slot, String blobber, SlotState state) {}

    private final AllocationAccess access;
    private final NodeClients clients;

    Storage(AllocationAccess access) {
        this.access = access;
        this.clients = access.clients();
    }

    /** The allocation's id. */
    public String id() {
        return access.id().hex();
    }

    /** Whether the ledger was restored from a backup and still lacks later versions, so that reads show an older one. */
    public boolean isRestoring() {
        return access.allocation().restoring();
    }

    /** Stores a file or a directory at {@code remote}, replacing files of the same path. It resumes an interrupted put. */
    public Stored put(Path local, String remote, Progress progress) {
        return put(scan(local, remote), progress);
    }

    /** Stores one file, and a small image with it. */
    public Stored put(Path local, Path thumbnail, String remote, Progress progress) {
        return put(scan(local, remote).withThumbnail(thumbnail), progress);
    }

    /** Like a put, but sends only the files that are new or changed. What is to be removed goes last, unless it is in the way. */
    public Synced sync(Path local, String remote, Progress progress, SyncOption... options) {
        return new Sync(access.requireOwner(), List.of(options), tree -> put(tree, progress))
                .run(scan(local, remote), RemotePath.parse(remote));
    }

    /**
     * Copies a file or a directory to {@code local}. No file is written, or replaced, unless all of it is verified. It
     * resumes an interrupted get.
     */
    public Fetched get(String remote, Path local, Progress progress) {
        RemotePath path = RemotePath.parse(remote);
        ObjectRecord top = null;
        try (DownloadPlan plan = access.read(verifiedTree -> DownloadPlan.of(verifiedTree, path))) {
            top = plan.top();
            Allocation allocation = access.allocation();
            long bytes = plan.top().plainSize();
            return access.withShards(allocation, shards -> {
                long resumed = new TreeDownload(
                                new ObjectReader(allocation.layout(), shards),
                                access.keyring(),
                                clients.parallel(),
                                counter(bytes, progress))
                        .run(plan, local);
                return new Fetched(plan.files(), bytes, resumed, shards.problems());
            });
        } catch (ShardproofException e) {
            // Blobbers keep a replaced file only for a short while.
            if (e.code() == ErrorCode.TOO_FEW_SHARDS && top != null && hasChanged(path, top)) {
                throw new ShardproofException(
                        ErrorCode.CONFLICT, path + " was changed while it was being read; get it again", e);
            }
            throw e;
        }
    }

    public Fetched getThumbnail(String remote, Path local) {
        ObjectRecord file = requireFile(remote);
        Allocation allocation = access.allocation();
        Plaintext image = access.keyring()
                .openThumbnail(file, allocation.layout())
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, RemotePath.parse(remote) + " has no thumbnail"));
        return access.withShards(allocation, shards -> {
            new TreeDownload(
                            new ObjectReader(allocation.layout(), shards),
                            access.keyring(),
                            clients.parallel(),
                            bytes -> {})
                    .run(image, local);
            return new Fetched(1, image.size(), 0, shards.problems());
        });
    }

    /** Writes up to {@code length} bytes of a file, from {@code offset}. Each is verified before it is written. */
    public Fetched read(String remote, long offset, long length, OutputStream out) {
        Plaintext file = access.keyring().open(requireFile(remote));
        long size = file.size();
        ShardproofException.require(length >= 0, ErrorCode.INVALID_PARAMETERS, "a length cannot be negative");
        ShardproofException.require(
                offset >= 0 && offset <= size,
                ErrorCode.INVALID_PARAMETERS,
                "the offset must be from 0 to " + size + ", the file's size");
        long bytes = Math.min(length, size - offset);
        Allocation allocation = access.allocation();
        return access.withShards(allocation, shards -> {
            try {
                new ObjectReader(allocation.layout(), shards).read(file, offset, offset + bytes, out::write);
            } catch (IOException e) {
                throw ShardproofException.io("write what was read of " + remote, e);
            }
            return new Fetched(1, bytes, 0, shards.problems());
        });
    }

    /** A directory's entries in byte order, or a file's own. */
    public List<Entry> list(String remote) {
        RemotePath path = RemotePath.parse(remote);
        List<ObjectRecord> records = access.read(verifiedTree -> {
            ObjectRecord found = verifiedTree.require(path);
            return found.isDirectory() ? verifiedTree.children(found) : List.of(found);
        });
        return records.stream()
                .map(record -> entry(record, record.path().name()))
                .toList();
    }

    /** Like {@link #list}, with all that lies deeper too. Names are paths from {@code remote} on, parents first. */
    public List<Entry> listAll(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return access.read(verifiedTree -> {
            ObjectRecord top = verifiedTree.require(path);
            RemotePath base = top.isDirectory() ? top.path() : top.path().parent();
            List<Entry> entries = new ArrayList<>();
            (top.isDirectory() ? verifiedTree.children(top) : List.of(top))
                    .forEach(child -> verifiedTree.walk(
                            child,
                            record -> entries.add(entry(record, record.path().relativeTo(base)))));
            return entries;
        });
    }

    public Info stat(String remote) {
        ObjectRecord record = require(remote);
        Attributes attributes = record.attributes();
        CodedContent thumbnail = attributes.thumbnail();
        return new Info(
                record.path().name(),
                typeOf(record),
                record.plainSize(),
                record.entries(),
                attributes.modifiedAt().orElse(null),
                record.isDirectory() ? "" : access.keyring().open(record).hash().hex(),
                attributes.mimetype(),
                thumbnail == null ? 0 : attributes.plainSize(thumbnail.size()));
    }

    /** Which blobber holds each slot of a file or directory, and what the ledger knows of it. */
    public List<Location> where(String remote) {
        access.requireOwner();
        return clients.ledger().placement(access.id(), require(remote).path()).stream()
                .map(slot -> new Location(slot.slot(), slot.blobber(), slot.state()))
                .toList();
    }

    /** Asks the blobber of that name, and hands over each of its replies as JSON. */
    public void inspect(String blobber, Inspection what, String remote, Consumer<String> replies) {
        RemotePath path = RemotePath.parse(remote);
        Allocation allocation = access.requireOwner().allocation();
        Allocation.Slot slot = allocation.blobberDetails().stream()
                .filter(candidate -> candidate.name().equals(blobber))
                .findFirst()
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, blobber + " holds no slot of this allocation"));
        what.run(clients.blobber(allocation, slot), path, replies);
    }

    /** Makes a directory and its parents. One that exists is left as it is. */
    public Changed mkdir(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return edit(verifiedTree ->
                PathEdits.mkdir(verifiedTree, path, clients.clock().instant()));
    }

    /** Removes a file, or a directory with all below it. */
    public Changed remove(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return edit(verifiedTree -> PathEdits.remove(verifiedTree, path));
    }

    /** {@code to} is the new path itself, and must not exist. */
    public Changed move(String from, String to) {
        return edit(verifiedTree -> PathEdits.moveOrCopy(verifiedTree, RemotePath.parse(from), to, false));
    }

    /** {@code to} is the copy's own path, and must not exist. No data is sent. */
    public Changed copy(String from, String to) {
        return edit(verifiedTree -> PathEdits.moveOrCopy(verifiedTree, RemotePath.parse(from), to, true));
    }

    /** Undoes the latest commit. The one before it cannot be undone. */
    public Changed rollback() {
        return changed(Rollback.run(access.requireOwner().allocation().id(), clients));
    }

    public Rental rental() {
        return new Rental(access.requireOwner());
    }

    public Sharing sharing() {
        return new Sharing(access.requireOwner(), clients);
    }

    private LocalTree scan(Path local, String remote) {
        return LocalTree.scan(
                local,
                RemotePath.parseTarget(remote, Files.isDirectory(local)).text(),
                access.requireOwner().allocation().layout());
    }

    private Stored put(LocalTree tree, Progress progress) {
        Set<RemotePath> recreated = access.read(verifiedTree -> TreeUpload.checkFits(tree, verifiedTree, List.of()));
        TreeUpload.Result result =
                new TreeUpload(access.id(), clients, counter(tree.bytes(), progress)).run(tree, recreated);
        WriteResult written = result.written();
        return new Stored(
                tree.files(),
                tree.bytes(),
                result.resumed(),
                written.commits(),
                List.copyOf(tree.skipped()),
                written.problems());
    }

    private Changed edit(Function<VerifiedTree, List<PathEdits.Step>> plan) {
        return changed(
                new PathEdits(access.id(), clients).run(access.requireOwner().read(plan)));
    }

    private ObjectRecord require(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return access.read(verifiedTree -> verifiedTree.require(path));
    }

    private boolean hasChanged(RemotePath path, ObjectRecord before) {
        try {
            return !require(path.text()).fileMetaHash().equals(before.fileMetaHash());
        } catch (ShardproofException e) {
            return e.code() == ErrorCode.NOT_FOUND;
        }
    }

    private ObjectRecord requireFile(String remote) {
        ObjectRecord record = require(remote);
        ShardproofException.require(
                !record.isDirectory(),
                ErrorCode.INVALID_PARAMETERS,
                RemotePath.parse(remote) + " is a directory, not a file");
        return record;
    }

    private static Changed changed(WriteResult written) {
        return new Changed(written.commits(), written.problems());
    }

    private static Entry entry(ObjectRecord record, String name) {
        return new Entry(name, typeOf(record), record.plainSize());
    }

    private static Type typeOf(ObjectRecord record) {
        return record.isDirectory() ? Type.DIRECTORY : Type.FILE;
    }

    private static LongConsumer counter(long total, Progress progress) {
        AtomicLong done = new AtomicLong();
        return bytes -> progress.update(done.addAndGet(bytes), total);
    }
}
