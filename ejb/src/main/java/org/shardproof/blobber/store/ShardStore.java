package org.shardproof.blobber.store;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.ShardContent;

/**
 * Finalized shards, named by their content: no name that a user chose ever reaches the file system. An allocation's shards
 * are spread over up to 256 buckets, which are made as they are needed.
 *
 * <p>A disk in format 1 has <em>loose</em> shards, directly in the allocation's folder, until {@link #fanOut} has moved them.
 * A shard only ever moves into its bucket, so whoever looks for the loose one first cannot miss it.
 */
public final class ShardStore {
    private static final int BUCKET_CHARS = 2;
    private static final Pattern SHARD_NAME = Pattern.compile("[0-9]+-[0-9a-f]*");
    private static final int MOVES_PER_STEP = 20_000;

    private interface Opener {
        ShardFile open(Path file, long size) throws IOException;
    }

    private final Path root;
    private final Runnable requireDisk;
    private final Runnable requireFormat;
    private final Consumer<AllocationId> onMissing;
    private volatile boolean fannedOut;

    /** For a directory without a label. {@code requireDisk} throws while it is not the blobber's disk. */
    public ShardStore(Path dataDirectory, Runnable requireDisk) {
        this(dataDirectory, requireDisk, requireDisk, allocationId -> {});
    }

    /** {@code onMissing} is given the allocation of a shard that is not there, and may throw something else than that. */
    public ShardStore(Disk disk, Consumer<AllocationId> onMissing) {
        this(disk.directory(), disk::requireMounted, disk::requireCurrentFormat, onMissing);
    }

    private ShardStore(
            Path dataDirectory, Runnable requireDisk, Runnable requireFormat, Consumer<AllocationId> onMissing) {
        this.requireDisk = requireDisk;
        this.requireFormat = requireFormat;
        this.onMissing = onMissing;
        this.root = dataDirectory.resolve("shards");
        syncFolders(dataDirectory);
    }

    /** A process that was killed may have made a folder without syncing, and this one takes what it finds for durable. */
    private void syncFolders(Path dataDirectory) {
        if (!Files.isDirectory(root)) {
            return;
        }
        try {
            DurableFiles.syncDirectory(dataDirectory);
            DurableFiles.syncDirectory(root);
        } catch (IOException e) {
            // A failing disk must not keep the blobber from starting and saying so.
            Logger.getLogger(ShardStore.class.getName()).log(Level.WARNING, "cannot sync " + root, e);
        }
    }

    /** The size is part of the name because a validation root does not fix it. */
    public static String nameOf(ShardContent content) {
        return nameOf(content.size(), content.validationRoot());
    }

    /** Where a shard belongs in its allocation's folder. The bucket is the start of its root, which an empty shard lacks. */
    public static Path locate(Path folder, String name) {
        String validationRoot = name.substring(name.indexOf('-') + 1);
        return folder.resolve((validationRoot + "0".repeat(BUCKET_CHARS)).substring(0, BUCKET_CHARS))
                .resolve(name);
    }

    public void requireDisk() {
        requireDisk.run();
    }

    /** For a check of many shards. One that cannot be read is as good as lost, and must not keep it from the others. */
    public void rethrowUnlessLost(ShardproofException failure) {
        if (failure.code() != ErrorCode.SHARD_MISSING && failure.code() != ErrorCode.IO_ERROR) {
            throw failure;
        }
        requireDisk();
    }

    public boolean has(AllocationId allocationId, ShardContent content) {
        return has(allocationId, nameOf(content));
    }

    public boolean has(AllocationId allocationId, String name) {
        return Files.isRegularFile(loose(allocationId, name)) || Files.isRegularFile(file(allocationId, name));
    }

    /** Throws {@code SHARD_MISSING} for a shard that is lost, and {@code IO_ERROR} for trouble that may pass. */
    public ShardFile open(AllocationId allocationId, ShardContent content) {
        return open(allocationId, content.size(), content.validationRoot());
    }

    public ShardFile open(AllocationId allocationId, long size, Hash validationRoot) {
        return open(allocationId, size, validationRoot, ShardFile::open);
    }

    /** To read past the page cache, with a buffer of {@link UncachedFile}'s. */
    public ShardFile openUncached(AllocationId allocationId, long size, Hash validationRoot, ByteBuffer buffer) {
        return open(allocationId, size, validationRoot, (file, bytes) -> ShardFile.openUncached(file, bytes, buffer));
    }

    private ShardFile open(AllocationId allocationId, long size, Hash validationRoot, Opener opener) {
        ShardproofException.require(
                validationRoot.isEmpty() || validationRoot.isWellFormed(),
                ErrorCode.INVALID_PARAMETERS,
                "the validation root is not a hash");
        try {
            return openWhereItIs(allocationId, nameOf(size, validationRoot), size, opener);
        } catch (NoSuchFileException e) {
            requireDisk.run();
            onMissing.accept(allocationId);
            throw new ShardproofException(ErrorCode.SHARD_MISSING, "the shard is not on disk", e);
        } catch (IOException e) {
            throw ShardproofException.io("open the shard", e);
        }
    }

    /** Moves finalized files in, replacing any copies, which may be corrupt. They are durable when this returns. */
    public void install(AllocationId allocationId, Map<ShardContent, Path> finalized) {
        requireFormat.run();
        try {
            DurableFiles.createDirectories(directory(allocationId));
            List<String> names =
                    finalized.keySet().stream().map(ShardStore::nameOf).toList();
            // A loose copy would hide the new one.
            moveToBuckets(
                    allocationId,
                    names.stream()
                            .filter(name -> Files.exists(loose(allocationId, name)))
                            .toList());
            Set<Path> buckets = makeBuckets(allocationId, names);
            for (Map.Entry<ShardContent, Path> shard : finalized.entrySet()) {
                // A commit that is tried again finds some of its shards moved already.
                if (Files.exists(shard.getValue()) || !has(allocationId, shard.getKey())) {
                    Files.move(
                            shard.getValue(),
                            file(allocationId, nameOf(shard.getKey())),
                            StandardCopyOption.ATOMIC_MOVE);
                }
            }
            for (Path bucket : buckets) {
                DurableFiles.syncDirectory(bucket);
            }
        } catch (IOException e) {
            throw ShardproofException.io("store the shards", e);
        }
    }

    /** For a rebuild, which keeps the shards that it finds. A process that was killed may have moved them without syncing. */
    public void syncNames(AllocationId allocationId) {
        if (!hasAny(allocationId)) {
            return;
        }
        try (DirectoryStream<Path> buckets = Files.newDirectoryStream(directory(allocationId), ShardStore::isBucket)) {
            DurableFiles.syncDirectory(directory(allocationId));
            for (Path bucket : buckets) {
                DurableFiles.syncDirectory(bucket);
            }
        } catch (IOException e) {
            throw ShardproofException.io("sync the shards", e);
        }
    }

    /** Moves some of the loose shards into their buckets. Each move is one rename, so a kill loses none. */
    public void fanOut() {
        if (fannedOut) {
            return;
        }
        requireFormat.run();
        int left = MOVES_PER_STEP;
        for (AllocationId allocationId : allocationIds()) {
            try (Stream<Path> entries = Files.list(directory(allocationId))) {
                List<String> names = entries.map(entry -> String.valueOf(entry.getFileName()))
                        .filter(SHARD_NAME.asMatchPredicate())
                        .limit(left)
                        .toList();
                moveToBuckets(allocationId, names);
                left -= names.size();
            } catch (IOException e) {
                throw ShardproofException.io("move the shards into folders", e);
            }
        }
        fannedOut = left > 0;
    }

    public List<AllocationId> allocationIds() {
        return Stream.of(requireNonNullElse(root.toFile().list(), new String[0]))
                .filter(Hashes::isHash)
                .sorted()
                .map(AllocationId::new)
                .toList();
    }

    public boolean hasAny(AllocationId allocationId) {
        return Files.isDirectory(directory(allocationId));
    }

    public void forEachName(AllocationId allocationId, Consumer<String> visitor) {
        if (hasAny(allocationId)) {
            forEachName(directory(allocationId), visitor);
        }
    }

    public List<String> someNames(AllocationId allocationId, int limit) {
        List<String> names = new ArrayList<>();
        forEachName(allocationId, name -> {
            if (names.size() < limit && SHARD_NAME.matcher(name).matches()) {
                names.add(name);
            }
        });
        return names;
    }

    public void delete(AllocationId allocationId, String name) {
        delete(loose(allocationId, name), file(allocationId, name));
    }

    public void deleteAll(AllocationId allocationId) {
        delete(directory(allocationId));
    }

    public static String nameOf(long size, Hash validationRoot) {
        return size + "-" + validationRoot;
    }

    private static boolean isBucket(Path entry) {
        return String.valueOf(entry.getFileName()).length() == BUCKET_CHARS && Files.isDirectory(entry);
    }

    private static void forEachName(Path folder, Consumer<String> visitor) {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                if (isBucket(entry)) {
                    forEachName(entry, visitor);
                } else {
                    visitor.accept(String.valueOf(entry.getFileName()));
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("list the shards", e);
        }
    }

    private ShardFile openWhereItIs(AllocationId allocationId, String name, long size, Opener opener)
            throws IOException {
        try {
            return opener.open(loose(allocationId, name), size);
        } catch (NoSuchFileException notLoose) {
            return opener.open(file(allocationId, name), size);
        }
    }

    private void moveToBuckets(AllocationId allocationId, List<String> names) throws IOException {
        if (names.isEmpty()) {
            return;
        }
        Set<Path> buckets = makeBuckets(allocationId, names);
        for (String name : names) {
            try {
                Files.move(loose(allocationId, name), file(allocationId, name), StandardCopyOption.ATOMIC_MOVE);
            } catch (NoSuchFileException gone) {
                // Another thread has moved or deleted it.
            }
        }
        for (Path bucket : buckets) {
            DurableFiles.syncDirectory(bucket);
        }
        DurableFiles.syncDirectory(directory(allocationId));
    }

    /** It syncs even if all are there, since whoever made one may not have synced it yet. */
    private Set<Path> makeBuckets(AllocationId allocationId, List<String> names) throws IOException {
        Set<Path> buckets = new LinkedHashSet<>();
        for (String name : names) {
            Path bucket = DurableFiles.parentOf(file(allocationId, name));
            if (buckets.add(bucket) && !Files.isDirectory(bucket)) {
                Files.createDirectories(bucket);
            }
        }
        DurableFiles.syncDirectory(directory(allocationId));
        return buckets;
    }

    private void delete(Path... paths) {
        requireDisk.run();
        try {
            for (Path path : paths) {
                DurableFiles.deleteTree(path);
            }
        } catch (IOException e) {
            throw ShardproofException.io("delete shards", e);
        }
    }

    private Path file(AllocationId allocationId, String name) {
        return locate(directory(allocationId), name);
    }

    private Path loose(AllocationId allocationId, String name) {
        return directory(allocationId).resolve(name);
    }

    private Path directory(AllocationId allocationId) {
        ShardproofException.require(
                allocationId.isWellFormed(), ErrorCode.INVALID_PARAMETERS, "the allocation id is not a hash");
        return root.resolve(allocationId.hex());
    }
}
