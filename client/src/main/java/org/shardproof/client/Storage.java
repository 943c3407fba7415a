package org.shardproof.client;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.Upload;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.When;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;

/**
 * The files of one allocation, or of one share. Remote paths are separated by slashes; the leading one is optional. In a
 * name, a byte that is not part of UTF-8 stands as the lone surrogate U+DC00 plus its value.
 * When a write returns, at least d+1 blobbers have it on disk and the ledger has recorded it. In an encrypted allocation
 * each write is one version, which takes effect whole or not at all, and each read keeps to one version.
 */
public final class Storage {
    public enum Type {
        FILE,
        DIRECTORY,
        /** A symbolic link. */
        LINK
    }

    /** {@code mode} has the twelve permission bits. */
    public record Permissions(int mode, long uid, long gid) {}

    /** A directory's size is that of all files below it. {@code target} is empty except for a link. Null is not recorded. */
    public record Entry(
            String name,
            Type type,
            long size,
            @Nullable Instant modified,
            @Nullable Permissions permissions,
            String target) {}

    /** {@code entries} counts all below a directory. Only a file has a {@code hash} and a {@code mediaType}. */
    public record Info(
            String name,
            Type type,
            long size,
            long entries,
            @Nullable Instant modified,
            String hash,
            String mediaType,
            long thumbnailSize,
            @Nullable Permissions permissions,
            String target) {}

    /** The path is a local one for a put or a sync, and a remote one for a get. */
    public record Failure(String path, String reason) {}

    public sealed interface Transfer {
        /** Where the copy is. It is empty for a stream. */
        String path();

        /** Sentences on what was copied, but not exactly. */
        List<String> notes();

        /** Empty, unless the result is that of an {@link IncompleteTransferException}. */
        List<Failure> failed();
    }

    /**
     * {@code resumed} counts the bytes that did not have to be sent: an interrupted put had sent them, or the volume had them.
     * {@code skipped} names what could not or should not be stored, such as sockets. The rest is as for {@link Changed}.
     */
    public record Stored(
            String path,
            long files,
            long bytes,
            long resumed,
            int commits,
            List<String> skipped,
            List<String> notes,
            List<Failure> failed,
            List<String> warnings,
            long version)
            implements Transfer {}

    /** {@code resumed} counts the bytes that were there already. {@code warnings} names the blobbers that parity stood in for. */
    public record Fetched(
            String path,
            long files,
            long bytes,
            long resumed,
            List<String> notes,
            List<Failure> failed,
            List<String> warnings)
            implements Transfer {}

    /**
     * {@code commits} is 0 if nothing had to change, and in a volume never more than 1. {@code warnings} names the blobbers that
     * missed a commit. {@code version} is the number of the version that the write made, or 0 if it made none.
     */
    public record Changed(int commits, List<String> warnings, long version) {}

    /** {@code sent} and {@code removed} are remote paths, {@code bytes} is the size of the first, and the rest is as for a put. */
    public record Synced(
            String path,
            List<String> sent,
            long bytes,
            long unchanged,
            List<String> removed,
            int commits,
            List<String> skipped,
            List<String> notes,
            List<Failure> failed,
            List<String> warnings,
            long version)
            implements Transfer {}

    public record Location(int slot, String blobber, SlotState state) {}

    private final AllocationAccess access;
    private final Reads reads;
    private final Exclusions exclusions;

    Storage(AllocationAccess access, @Nullable When when, Exclusions exclusions) {
        this.access = access;
        this.exclusions = exclusions;
        this.reads = new Reads(access, when);
    }

    /** The allocation's id. After a {@link Placement#recode} it becomes the new one's, at the next call that asks the network. */
    public String id() {
        return access.id().hex();
    }

    /** Whether the ledger was restored from a backup and still lacks later versions, so that nothing can be written. */
    public boolean isRestoring() {
        return access.allocation().restoring();
    }

    /** False for a plain allocation, which has no {@link #history}, and keeps no modes or links. */
    public boolean isEncrypted() {
        try (ReadSession session = access.openToReport()) {
            return session.objects().allocation().isEncrypted();
        }
    }

    /**
     * An earlier version, to read. {@code when} is its number, the name of a snapshot, a date such as {@code 2026-12-31} for that
     * day's end, a time such as {@code 2026-12-31 18:30} or {@code 2026-12-31T17:30:00Z}, or an age such as {@code 2d}.
     */
    public Storage at(String when) {
        return new Storage(
                access, new When.Numbered(new History(access).version(when).number()), exclusions);
    }

    /** The same files, whose puts and syncs leave that out. */
    public Storage excluding(Exclusions exclusions) {
        return new Storage(access, reads.when(), exclusions);
    }

    /**
     * Stores a file or a directory at {@code remote}, replacing files of the same path. A single file goes into {@code remote} if
     * that is a directory or ends with a slash. A pipe or a device is read as a stream. It resumes an interrupted put.
     *
     * @throws IncompleteTransferException after storing all but what could not be read
     */
    public Stored put(Path local, String remote, Progress progress) {
        return uploads().put(local, new byte[0], remote, progress);
    }

    /** Stores one file, and a small image with it. */
    public Stored put(Path local, Path thumbnail, String remote, Progress progress) {
        ShardproofException.require(
                !Files.isDirectory(local), ErrorCode.INVALID_PARAMETERS, "only a single file can have a thumbnail");
        return uploads().put(local, Upload.readThumbnail(thumbnail), remote, progress);
    }

    /**
     * Stores a stream up to its end, and does not close it. Nothing changes if reading it fails, or if it is empty and the stored
     * file is not. A plain allocation takes it through a temporary file.
     */
    public Stored put(InputStream in, String remote, Progress progress) {
        return uploads().put(in, new byte[0], remote, progress);
    }

    public Stored put(InputStream in, Path thumbnail, String remote, Progress progress) {
        return uploads().put(in, Upload.readThumbnail(thumbnail), remote, progress);
    }

    /** Like a put, but sends only the files that are new or changed. */
    public Synced sync(Path local, String remote, Progress progress, SyncOption... options) {
        // During a restore, a file could look unchanged although a later version of it is about to come back.
        ShardproofException.require(!isRestoring(), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        return uploads().sync(local, remote, List.of(options), progress);
    }

    /**
     * Copies a file or a directory to {@code local}. A single file goes into {@code local} if that is a directory or ends with
     * {@code /.}. No file is written, or replaced, unless all of it is verified. It resumes an interrupted get.
     *
     * @throws IncompleteTransferException after writing all but what could not be read or written
     */
    public Fetched get(String remote, Path local, Progress progress) {
        return reads.get(RemotePath.parse(remote), local, progress);
    }

    public Fetched getThumbnail(String remote, Path local) {
        return reads.getThumbnail(RemotePath.parse(remote), local);
    }

    /** Writes up to {@code length} bytes of a file, from {@code offset}. Each is verified before it is written. */
    public Fetched read(String remote, long offset, long length, OutputStream out) {
        return reads.read(RemotePath.parse(remote), offset, length, out);
    }

    /** A directory's entries in byte order, or a file's own. */
    public List<Entry> list(String remote) {
        return list(remote, "", Integer.MAX_VALUE);
    }

    /** A page of {@link #list}: up to {@code limit} entries whose names come after {@code after}, which is empty for the first. */
    public List<Entry> list(String remote, String after, int limit) {
        ShardproofException.require(limit > 0, ErrorCode.INVALID_PARAMETERS, "a page has at least one entry");
        RemotePath path = RemotePath.parse(remote);
        return reads.repeating(path, (files, session) -> {
            List<Entry> entries = new ArrayList<>();
            files.list(
                    path,
                    after,
                    limit,
                    file -> entries.add(Results.entry(file, file.path().name())));
            return entries;
        });
    }

    /** Like {@link #list}, with all that lies deeper too. Names are paths from {@code remote} on, parents first. */
    public List<Entry> listAll(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return reads.repeating(path, (files, session) -> {
            List<Entry> entries = new ArrayList<>();
            Reads.visit(files, path, true, entries::add);
            return entries;
        });
    }

    /** Hands over the entries of {@link #list}, or if {@code recursive} of {@link #listAll}, as they are read, and holds none. */
    public void forEach(String remote, boolean recursive, Consumer<Entry> visitor) {
        RemotePath path = RemotePath.parse(remote);
        AtomicBoolean untouched = new AtomicBoolean(true);
        reads.run(path, untouched::get, (files, session) -> {
            Reads.visit(files, path, recursive, visitor.andThen(entry -> untouched.set(false)));
            return true;
        });
    }

    /** Hands over a page of {@link #list} as it is read, and holds none of it. */
    public void forEach(String remote, String after, long limit, Consumer<Entry> visitor) {
        ShardproofException.require(limit > 0, ErrorCode.INVALID_PARAMETERS, "a page has at least one entry");
        RemotePath path = RemotePath.parse(remote);
        AtomicBoolean untouched = new AtomicBoolean(true);
        reads.run(path, untouched::get, (files, session) -> {
            files.list(path, after, limit, file -> {
                untouched.set(false);
                visitor.accept(Results.entry(file, file.path().name()));
            });
            return true;
        });
    }

    /** Hands over the SHA-256 of each file at or below {@code remote}, by its name in {@link #listAll}. It reads no file, and leaves out links. */
    public void forEachChecksum(String remote, BiConsumer<String, String> visitor) {
        RemotePath path = RemotePath.parse(remote);
        reads.run(path, () -> false, (files, session) -> {
            Reads.visitAll(files, path, (name, file) -> {
                if (!file.isDirectory() && file.linkTarget().isEmpty()) {
                    visitor.accept(name, file.hash().hex());
                }
            });
            return true;
        });
    }

    public Info stat(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return reads.repeating(path, (files, session) -> Results.info(files.require(path)));
    }

    /** Which blobber holds each slot of a file or directory, and the worst that the ledger knows of its shards there. */
    public List<Location> where(String remote) {
        return health().where(RemotePath.parse(remote));
    }

    /** Asks the blobber of that name about a stored object, or those that hold a file, and hands over each reply as JSON. */
    public void inspect(String blobber, Inspection what, String remote, Consumer<String> replies) {
        RemotePath path = RemotePath.parse(remote);
        Allocation allocation = access.requireOwner().allocation();
        Allocation.Slot slot = allocation.blobberDetails().stream()
                .filter(candidate -> candidate.name().equals(blobber))
                .findFirst()
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, blobber + " holds no slot of this allocation"));
        (what == Inspection.MARKERS ? List.of(path) : health().toInspect(path))
                .forEach(object -> what.run(access.clients().blobber(allocation, slot), object, replies));
    }

    /** Makes a directory and its parents. One that exists is left as it is. */
    public Changed mkdir(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return write(writes -> writes.mkdir(path));
    }

    /** Removes a file, or a directory with all below it. */
    public Changed remove(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return write(writes -> writes.remove(path));
    }

    /** {@code to} is the new path itself, and must not exist. */
    public Changed move(String from, String to) {
        return write(writes -> writes.moveOrCopy(RemotePath.parse(from), to, false));
    }

    /** {@code to} is the copy's own path, and must not exist. No data is sent. */
    public Changed copy(String from, String to) {
        return write(writes -> writes.moveOrCopy(RemotePath.parse(from), to, true));
    }

    /** Undoes the latest write, and cannot itself be undone this way. In a volume it makes a new version. */
    public Changed rollback() {
        return write(Writes::rollback);
    }

    public History history() {
        return new History(current().requireOwner());
    }

    /** For the gateway. What it returns is internal, and no part of the API. */
    public SharedVolume live() {
        AllocationAccess owned = current().requireOwner();
        return new SharedVolume(
                cache -> owned.volume(owned.openToRead(), cache), cache -> owned.volume(owned.open(), cache));
    }

    public Health health() {
        return new Health(reads);
    }

    public Checks checks() {
        return new Checks(reads);
    }

    public Rental rental() {
        return new Rental(access.requireOwner());
    }

    public Placement placement() {
        return new Placement(access);
    }

    public DeletionProtection protection() {
        return new DeletionProtection(access.requireOwner());
    }

    public Sharing sharing() {
        return new Sharing(current().requireOwner());
    }

    private <T> T write(Function<Writes, T> write) {
        return current().write(write);
    }

    private AllocationAccess current() {
        ShardproofException.require(
                reads.when() == null, ErrorCode.INVALID_OPERATION, "an earlier version can only be read");
        return access;
    }

    private Uploads uploads() {
        return new Uploads(current(), exclusions);
    }
}
