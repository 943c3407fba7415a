package org.shardproof.core.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.shardproof.core.Background;

/**
 * Writes a growing file so that the disk works meanwhile, and the last sync has little left to do. After the first 16 MiB
 * it writes in the background, {@link DirectIo} where it can, and syncs there.
 */
public final class WriteBehind extends OutputStream {
    static final int SYNC_BYTES = 16 << 20;

    /** What goes past the page cache may still wait in the disk's own, though for less long. */
    static final int DIRECT_SYNC_BYTES = 8 * SYNC_BYTES;

    /** A writer works in bursts of a window, and the disk should last through its pauses. */
    private static final int BUFFERS = 6;

    private record Buffer(DirectIo disk, CompletableFuture<?> written) {}

    private final Path file;
    private final FileChannel channel;
    private final Executor writer = Background.inOrder("write-behind");

    /** The first one is being filled. */
    private final Queue<Buffer> buffers = new ArrayDeque<>();

    private CompletableFuture<?> pending = CompletableFuture.completedFuture(true);
    private CompletableFuture<?> syncing = pending;

    /** Where the bytes that are not submitted yet belong. */
    private long position;

    private int filled;

    /** The channel stays the caller's, to sync and to close. */
    public WriteBehind(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int at = 0; at < length; ) {
            at += !buffers.isEmpty() && position % DirectIo.BUFFER_BYTES == 0
                    ? gather(bytes, offset + at, length - at)
                    : writeThrough(bytes, offset + at, length - at);
        }
    }

    /** Call it before the last sync: the system reports a failed write only once, and may have done so here. */
    @Override
    public void flush() throws IOException {
        if (filled > 0) {
            submitBuffer();
        }
        await(pending);
        await(syncing);
    }

    /** Call it after a flush. */
    void continueAt(long newPosition) {
        position = newPosition;
    }

    /** Drops what was not flushed, and gives up the process's locks on the file. */
    @Override
    public void close() throws IOException {
        // The buffers go to another file next.
        CompletableFuture.allOf(pending, syncing)
                .handle((value, failure) -> true)
                .join();
        while (!buffers.isEmpty()) {
            buffers.remove().disk().close();
        }
    }

    private int writeThrough(byte[] bytes, int offset, int length) throws IOException {
        int count = (int) Math.min(length, SYNC_BYTES - position % SYNC_BYTES);
        DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes, offset, count), position);
        position += count;
        if (position % SYNC_BYTES == 0) {
            endInterval();
        }
        return count;
    }

    private void endInterval() throws IOException {
        for (int count = buffers.size(); count < BUFFERS; count++) {
            DirectIo disk = DirectIo.open(file, channel, SYNC_BYTES);
            if (disk.buffer().capacity() == 0) {
                break;
            }
            buffers.add(new Buffer(disk, pending));
        }
        if (buffers.isEmpty()) {
            beginSync();
        }
    }

    private void beginSync() throws IOException {
        if (syncing.isDone()) {
            await(syncing);
            syncing = Background.call("sync-behind", () -> {
                channel.force(false);
                return true;
            });
        }
    }

    private int gather(byte[] bytes, int offset, int length) throws IOException {
        await(buffers.element().written());
        int count = Math.min(length, DirectIo.BUFFER_BYTES - filled);
        buffers.element().disk().buffer().put(filled, bytes, offset, count);
        filled += count;
        if (filled == DirectIo.BUFFER_BYTES) {
            submitBuffer();
            if (position % DIRECT_SYNC_BYTES == 0) {
                beginSync();
            }
        }
        return count;
    }

    /** In order, so that a killed process leaves no hole, and a failure is passed down to the last. */
    private void submitBuffer() {
        DirectIo disk = buffers.element().disk();
        CompletableFuture<?> before = pending;
        long at = position;
        int length = filled;
        pending = Background.call(writer, () -> {
            await(before);
            disk.writeBuffer(length, at);
            return true;
        });
        buffers.remove();
        buffers.add(new Buffer(disk, pending));
        position += length;
        filled = 0;
    }

    /** Through an interrupt too: it is not for long, and what is written can then be kept for the next try. */
    private static void await(CompletableFuture<?> task) throws IOException {
        try {
            task.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
        }
    }
}
