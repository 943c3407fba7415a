package org.shardproof.blobber.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.io.DurableFiles;

/**
 * Folders for shards that are not committed yet, one for each connection or rebuild. Nothing here has been promised to
 * anybody, so it is kept on the data disk alone and may be lost or cleared.
 */
public final class StagingArea {
    private final Path root;

    public StagingArea(Path dataDirectory) {
        this.root = dataDirectory.resolve("staging");
    }

    /** Creates the folder if need be. */
    public Path folder(String allocationId, String connectionId) {
        try {
            Path folder = path(allocationId, connectionId);
            DurableFiles.createDirectories(root);
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw ShardproofException.io("stage data", e);
        }
    }

    public void discard(String allocationId, String connectionId) {
        try {
            DurableFiles.deleteTree(path(allocationId, connectionId));
        } catch (IOException e) {
            throw ShardproofException.io("clear staged data", e);
        }
    }

    /** Clears the folders in which nothing has been written since {@code cutoff}. */
    public void expire(Instant cutoff) {
        if (!Files.isDirectory(root)) {
            return;
        }
        try (DirectoryStream<Path> folders = Files.newDirectoryStream(root)) {
            for (Path folder : folders) {
                if (isIdle(folder, cutoff)) {
                    DurableFiles.deleteTree(folder);
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("clear staged data", e);
        }
    }

    private static boolean isIdle(Path folder, Instant cutoff) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.allMatch(file -> file.toFile().lastModified() < cutoff.toEpochMilli());
        } catch (NoSuchFileException | UncheckedIOException e) {
            // Its files are changing, so it is in use.
            return false;
        }
    }

    private Path path(String allocationId, String connectionId) {
        return root.resolve(Hashes.sha3(Hashes.join(allocationId, connectionId)));
    }
}
