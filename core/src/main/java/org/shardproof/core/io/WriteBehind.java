package org.shardproof.core.io;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Background;

/**
 * Writes a growing file so that the disk works meanwhile, and the last sync has little left to do. After the first stretch
 * it writes in the background, {@link Uncached}; where it cannot, it syncs each stretch there.
 */
public final class WriteBehind extends OutputStream {
    static final int STRETCH_BYTES = 16 << 20;
    private static final String THREAD = "write-behind";

    private final Path file;
    private final FileChannel channel;
    private @Nullable Uncached disk;
    private CompletableFuture<?> pending = CompletableFuture.completedFuture(true);

    /** The halves of the disk's memory. One fills while the other is written. Without room, writes go to the channel. */
    private ByteBuffer filling = ByteBuffer.allocate(0);

    private ByteBuffer spare = filling;

    /** Where the bytes that are not handed on yet belong. */
    private long position;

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
            at += filling.capacity() > 0
                    ? gather(bytes, offset + at, length - at)
                    : writeThrough(bytes, offset + at, length - at);
        }
    }

    /** Call it before the last sync: the system reports a failed write only once, and may have done so here. */
    @Override
    public void flush() throws IOException {
        await();
        if (disk != null && filling.position() > 0) {
            disk.writeFromMemory(filling.slice(0, filling.position()), position);
            position += filling.position();
        }
        filling = ByteBuffer.allocate(0);
    }

    /** Call it after a flush. */
    void continueAt(long newPosition) {
        position = newPosition;
    }

    /** Drops what was not flushed, and gives up the process's locks on the file. */
    @Override
    public void close() throws IOException {
        // Even after an interrupt, since the memory goes to another file next.
        pending.handle((value, failure) -> true).join();
        filling = ByteBuffer.allocate(0);
        if (disk != null) {
            disk.close();
        }
    }

    private int writeThrough(byte[] bytes, int offset, int length) throws IOException {
        int count = (int) Math.min(length, STRETCH_BYTES - position % STRETCH_BYTES);
        DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes, offset, count), position);
        position += count;
        if (position % STRETCH_BYTES == 0) {
            endStretch();
        }
        return count;
    }

    private void endStretch() throws IOException {
        if (disk == null) {
            disk = Uncached.open(file, channel, STRETCH_BYTES);
        }
        int half = disk.memory().capacity() / 2;
        filling = disk.memory().slice(0, half);
        spare = disk.memory().slice(half, half);
        if (half == 0 && pending.isDone()) {
            await();
            pending = Background.call(THREAD, () -> {
                channel.force(false);
                return true;
            });
        }
    }

    private int gather(byte[] bytes, int offset, int length) throws IOException {
        int count = Math.min(length, filling.remaining());
        filling.put(bytes, offset, count);
        Uncached target = disk;
        if (target != null && !filling.hasRemaining()) {
            await();
            ByteBuffer full = filling.flip();
            long at = position;
            pending = Background.call(THREAD, () -> {
                target.writeFromMemory(full, at);
                return true;
            });
            position += full.limit();
            filling = spare.clear();
            spare = full;
        }
        return count;
    }

    private void await() throws IOException {
        try {
            pending.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
        }
    }
}
