package org.shardproof.core.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/**
 * A file in the home that only reserves disk space, and is deleted when something else has filled the disk. That leaves
 * the server enough to start, to make rounds and to delete files.
 */
public final class ReservedSpace {
    private static final int BYTES = 32 << 20;

    private final Path file;

    public ReservedSpace(Path home) {
        this.file = home.resolve("reserve");
    }

    public void releaseIfShort() {
        try {
            if (DiskSpace.free(file) < BYTES / 2) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw ShardproofException.io("delete " + file, e);
        }
    }

    /** Releases the space if the disk is nearly full, and reserves it again once the disk has room for data. */
    public void keep() {
        releaseIfShort();
        if (file.toFile().length() < BYTES && DiskSpace.forData(file) > BYTES) {
            fill();
        }
    }

    /** Zeros would take no room on a disk that compresses. */
    private void fill() {
        SplittableRandom noise = new SplittableRandom(0);
        byte[] block = new byte[Limits.BLOCK_BYTES];
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int written = 0; written < BYTES; written += block.length) {
                noise.nextBytes(block);
                out.write(block);
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + file, e);
        }
    }
}
