package org.shardproof.core.io;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes a file's bulk data with {@code O_DIRECT}, past the page cache, where filling new pages costs as much as hashing them, and pushes out what
 * is in use. Whatever cannot go that way goes through the caller's channel, whose sync covers both.
 *
 * <p>Closing it gives up the process's locks on the file.
 */
public final class DirectIo implements Closeable {
    static final int BUFFER_BYTES = 4 << 20;

    /** Memory in huge pages reaches the disk in a few pieces instead of a thousand, which a virtual disk pays for one by one. */
    private static final int HUGE_PAGE = 2 << 20;

    /** Native memory is limited to the heap's size, and sockets need it too. */
    static final int MAX_BUFFERS = (int) Math.min(8, Runtime.getRuntime().maxMemory() / 4 / (BUFFER_BYTES + HUGE_PAGE));

    private static final int ALIGNMENT = 128 << 10;
    private static final Semaphore PERMITS = new Semaphore(MAX_BUFFERS);
    private static final Queue<ByteBuffer> FREE_BUFFERS = new ConcurrentLinkedQueue<>();

    private final FileChannel cached;
    private @Nullable FileChannel direct;
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    /** The part of the file that has been read into the buffer. */
    private long heldFrom;

    private int held;

    private DirectIo(FileChannel cached) {
        this.cached = cached;
    }

    /** {@code cached} is open on the same file, and stays open. Fewer than half a buffer's {@code bytes} are not worth it. */
    public static DirectIo open(Path file, FileChannel cached, long bytes) {
        DirectIo disk = new DirectIo(cached);
        if (bytes >= BUFFER_BYTES / 2 && PERMITS.tryAcquire()) {
            try {
                disk.buffer = Objects.requireNonNullElseGet(
                        FREE_BUFFERS.poll(),
                        () -> ByteBuffer.allocateDirect(BUFFER_BYTES + HUGE_PAGE)
                                .alignedSlice(HUGE_PAGE)
                                .slice(0, BUFFER_BYTES));

                disk.direct = FileChannel.open(
                        file,
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        LinkOption.NOFOLLOW_LINKS,
                        ExtendedOpenOption.DIRECT);
            } catch (IOException | UnsupportedOperationException | OutOfMemoryError unavailable) {
                disk.releaseBuffer();
            }
        }
        return disk;
    }

    public void write(byte[] bytes, long position) throws IOException {
        if (direct == null) {
            DurableFiles.writeFully(cached, ByteBuffer.wrap(bytes), position);
            return;
        }
        for (int at = 0; at < bytes.length; at += BUFFER_BYTES) {
            int count = Math.min(BUFFER_BYTES, bytes.length - at);
            buffer.put(0, bytes, at, count);
            writeBuffer(count, position + at);
        }
    }

    /** For reading a file from its start on. It reads ahead, and so does not see a later change to what it holds. */
    public void read(ByteBuffer into, long position) throws IOException {
        if (position < heldFrom || position >= heldFrom + held) {
            heldFrom = position;
            held = readAhead(position);
        }
        int count = (int) Math.min(into.remaining(), heldFrom + held - position);
        into.put(buffer.slice((int) (position - heldFrom), count));
        DurableFiles.readFully(cached, into, position + count);
    }

    /** Empty if everything goes through the cache. */
    ByteBuffer buffer() {
        return buffer;
    }

    /** Writes the buffer's first {@code length} bytes. */
    void writeBuffer(int length, long position) throws IOException {
        held = 0;
        int written = writeWholeBlocks(length, position);
        DurableFiles.writeFully(cached, buffer.slice(written, length - written), position + written);
    }

    @Override
    public void close() throws IOException {
        FileChannel open = direct;
        if (open != null) {
            direct = null;
            try (open) {
                releaseBuffer();
            }
        }
    }

    /** A file system may refuse for reasons of its own. If the disk is at fault, the ordinary way fails too, and says why. */
    private int writeWholeBlocks(int length, long position) {
        try {
            return direct == null ? 0 : direct.write(buffer.slice(0, length / ALIGNMENT * ALIGNMENT), position);
        } catch (IOException refused) {
            return 0;
        }
    }

    private int readAhead(long position) {
        try {
            return direct == null ? 0 : Math.max(0, direct.read(buffer.duplicate(), position));
        } catch (IOException refused) {
            return 0;
        }
    }

    private void releaseBuffer() {
        if (buffer.capacity() > 0) {
            FREE_BUFFERS.add(buffer);
        }
        buffer = ByteBuffer.allocate(0);
        held = 0;
        PERMITS.release();
    }
}
