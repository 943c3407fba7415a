package org.shardproof.blobber.store;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.ShardContent;

/** Finalized shards, named by their content: no name that a user chose ever reaches the file system. */
public final class ShardStore {
    private final Path root;
    private final Runnable requireDisk;
    private final Consumer<AllocationId> onMissing;

    /** {@code requireDisk} throws while the directory is not the blobber's disk. */
    public ShardStore(Path dataDirectory, Runnable requireDisk) {
        this(dataDirectory, requireDisk, allocationId -> {});
    }

    /** {@code onMissing} is given the allocation of a shard that is not there, and may throw something else than that. */
    public ShardStore(Path dataDirectory, Runnable requireDisk, Consumer<AllocationId> onMissing) {
        this.requireDisk = requireDisk;
        this.onMissing = onMissing;
        this.root = dataDirectory.resolve("shards");
        syncNames(dataDirectory);
    }

    /** A process that was killed may have made a folder or moved a shard without syncing, and this one takes what it finds for durable. */
    private void syncNames(Path dataDirectory) {
        if (!Files.isDirectory(root)) {
            return;
        }
        try (DirectoryStream<Path> allocations = Files.newDirectoryStream(root, Files::isDirectory)) {
            DurableFiles.syncDirectory(dataDirectory);
            DurableFiles.syncDirectory(root);
            for (Path allocation : allocations) {
                DurableFiles.syncDirectory(allocation);
            }
        } catch (IOException | DirectoryIteratorException e) {
            // A failing disk must not keep the blobber from starting and saying so.
            Logger.getLogger(ShardStore.class.getName()).log(Level.WARNING, "cannot sync " + root, e);
        }
    }

    /** The size is part of the name because a validation root does not fix it. */
    public static String nameOf(ShardContent content) {
        return nameOf(content.size(), content.validationRoot());
    }

    public void requireDisk() {
        requireDisk.run();
    }

    public boolean has(AllocationId allocationId, ShardContent content) {
        return has(allocationId, nameOf(content));
    }

    public boolean has(AllocationId allocationId, String name) {
        return Files.isRegularFile(file(allocationId, name));
    }

    /** Throws {@code SHARD_MISSING} for a shard that is lost, and {@code IO_ERROR} for trouble that may pass. */
    public ShardFile open(AllocationId allocationId, ShardContent content) {
        return open(allocationId, content.size(), content.validationRoot());
    }

    public ShardFile open(AllocationId allocationId, long size, Hash validationRoot) {
        ShardproofException.require(
                validationRoot.isEmpty() || validationRoot.isWellFormed(),
                ErrorCode.INVALID_PARAMETERS,
                "the validation root is not a hash");
        try {
            return ShardFile.open(file(allocationId, nameOf(size, validationRoot)), size);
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
        requireDisk.run();
        try {
            DurableFiles.createDirectories(directory(allocationId));
            for (Map.Entry<ShardContent, Path> shard : finalized.entrySet()) {
                // A commit that is tried again finds some of its shards moved already.
                if (Files.exists(shard.getValue()) || !has(allocationId, shard.getKey())) {
                    Files.move(
                            shard.getValue(),
                            file(allocationId, nameOf(shard.getKey())),
                            StandardCopyOption.ATOMIC_MOVE);
                }
            }
            DurableFiles.syncDirectory(directory(allocationId));
        } catch (IOException e) {
            throw ShardproofException.io("store the shards", e);
        }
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
        if (!Files.isDirectory(directory(allocationId))) {
            return;
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory(allocationId))) {
            files.forEach(file -> visitor.accept(String.valueOf(file.getFileName())));
        } catch (IOException e) {
            throw ShardproofException.io("list the shards", e);
        }
    }

    public void delete(AllocationId allocationId, String name) {
        delete(file(allocationId, name));
    }

    public void deleteAll(AllocationId allocationId) {
        delete(directory(allocationId));
    }

    private static String nameOf(long size, Hash validationRoot) {
        return size + "-" + validationRoot;
    }

    private void delete(Path path) {
        requireDisk.run();
        try {
            DurableFiles.deleteTree(path);
        } catch (IOException e) {
            throw ShardproofException.io("delete shards", e);
        }
    }

    private Path file(AllocationId allocationId, String name) {
        return directory(allocationId).resolve(name);
    }

    private Path directory(AllocationId allocationId) {
        ShardproofException.require(
                allocationId.isWellFormed(), ErrorCode.INVALID_PARAMETERS, "the allocation id is not a hash");
        return root.resolve(allocationId.hex());
    }
}
