package org.shardproof.blobber.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;

/**
 * The temporary store: a folder for each upload session or rebuild. Nothing here has been acknowledged as stored, so it
 * may be lost or cleared.
 */
public final class StagingArea {
    private final Path root;
    private final Runnable requireDisk;

    /** {@code requireDisk} throws while the directory is not the blobber's disk. */
    public StagingArea(Path dataDirectory, Runnable requireDisk) {
        this.requireDisk = requireDisk;
        this.root = dataDirectory.resolve("staging");
    }

    public boolean has(AllocationId allocationId, String sessionId) {
        return Files.isDirectory(path(allocationId, sessionId));
    }

    /** Creates the folder if need be. */
    public Path folder(AllocationId allocationId, String sessionId) {
        requireDisk.run();
        try {
            Path folder = path(allocationId, sessionId);
            DurableFiles.createDirectories(root);
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw ShardproofException.io("stage data", e);
        }
    }

    public void discard(AllocationId allocationId, String sessionId) {
        requireDisk.run();
        try {
            DurableFiles.deleteTree(path(allocationId, sessionId));
        } catch (IOException e) {
            throw ShardproofException.io("clear staged data", e);
        }
    }

    /** Whether nothing has been written in a folder since {@code cutoff}. */
    public boolean isIdle(AllocationId allocationId, String sessionId, Instant cutoff) {
        try (Stream<Path> files = Files.walk(path(allocationId, sessionId))) {
            return files.allMatch(file -> file.toFile().lastModified() < cutoff.toEpochMilli());
        } catch (IOException | UncheckedIOException e) {
            // Either it is gone, or its files are changing.
            return !has(allocationId, sessionId);
        }
    }

    /** Where the folder is, or would be. */
    public Path path(AllocationId allocationId, String sessionId) {
        return root.resolve(Hashes.sha3(Hashes.join(allocationId, sessionId)).hex());
    }
}
