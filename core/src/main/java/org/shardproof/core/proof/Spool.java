package org.shardproof.core.proof;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DiskSpace;

/** Bytes that are written once and then read back. They move to a file when they grow, and closing deletes it. */
public final class Spool implements AutoCloseable {
    private static final int MEMORY_BYTES = 128 << 10;
    private static final int BYTES_ON_A_FULL_DISK = 9 << 20;
    private static final int BUFFER_BYTES = 64 << 10;

    private final Path directory;
    private final ByteArrayOutputStream memory = new ByteArrayOutputStream();
    private OutputStream sink = memory;
    private @Nullable Path file;
    private long length;
    private boolean diskIsFull;

    Spool(Path directory) {
        this.directory = directory;
    }

    public long length() {
        return length;
    }

    /** Where the bytes are, unless they are few enough for {@link #bytes}. */
    public Optional<Path> file() {
        return Optional.ofNullable(file);
    }

    public byte[] bytes() {
        if (file != null) {
            throw new IllegalStateException("the bytes are in " + file);
        }
        return memory.toByteArray();
    }

    public InputStream open() throws IOException {
        return file == null ? new ByteArrayInputStream(bytes()) : Files.newInputStream(file);
    }

    void write(byte[] bytes, int offset, int count) throws IOException {
        if (file == null && length + count > MEMORY_BYTES && !mustStayInMemory(count)) {
            file = Files.createTempFile(Files.createDirectories(directory), "proof", ".json");
            sink = new BufferedOutputStream(Files.newOutputStream(file), BUFFER_BYTES);
            memory.writeTo(sink);
        }
        sink.write(bytes, offset, count);
        length += count;
    }

    /** A blobber on a full disk must still answer. This much holds the leaf of a shard of 6 GiB. */
    private boolean mustStayInMemory(int more) {
        if (length <= MEMORY_BYTES) {
            diskIsFull = DiskSpace.free(directory) < BYTES_ON_A_FULL_DISK;
        }
        return diskIsFull && length + more <= BYTES_ON_A_FULL_DISK;
    }

    void endWriting() throws IOException {
        sink.close();
    }

    void copy(long from, long to, OutputStream out) throws IOException {
        try (InputStream in = open()) {
            in.skipNBytes(from);
            byte[] buffer = new byte[(int) Math.min(BUFFER_BYTES, to - from)];
            for (long at = from; at < to; at += buffer.length) {
                int count = (int) Math.min(buffer.length, to - at);
                if (in.readNBytes(buffer, 0, count) < count) {
                    throw new EOFException("the spooled proof was cut short");
                }
                out.write(buffer, 0, count);
            }
        }
    }

    @Override
    public void close() {
        try {
            try {
                sink.close();
            } finally {
                if (file != null) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("clear a spooled proof", e);
        }
    }
}
