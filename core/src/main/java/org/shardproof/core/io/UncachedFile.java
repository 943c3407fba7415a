package org.shardproof.core.io;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;

/**
 * Reads any bytes of a file from the disk itself, with {@code O_DIRECT}. A copy in the page cache would hide a bad sector. Where
 * the file system does not allow that, it reads in the ordinary way.
 */
public final class UncachedFile {
    private static final int SECTOR = 4096;
    private static final int BUFFER_BYTES = 256 << 10;

    private final FileChannel channel;

    /** Null for the ordinary way. */
    private final @Nullable ByteBuffer buffer;

    /** The part of the file that is in the buffer. */
    private long heldFrom;

    private int held;

    private UncachedFile(FileChannel channel, @Nullable ByteBuffer buffer) {
        this.channel = channel;
        this.buffer = buffer;
    }

    /** For one open file at a time. */
    public static ByteBuffer newBuffer() {
        return ByteBuffer.allocateDirect(BUFFER_BYTES + SECTOR).alignedSlice(SECTOR);
    }

    /** The caller closes its {@link #channel}. */
    public static UncachedFile open(Path file, ByteBuffer buffer) throws IOException {
        FileChannel direct = null;
        try {
            direct = FileChannel.open(file, StandardOpenOption.READ, ExtendedOpenOption.DIRECT);
            UncachedFile opened = new UncachedFile(direct, buffer);
            // Some file systems refuse only now, since their sectors are larger.
            opened.fill(buffer, 0, 1);
            return opened;
        } catch (IOException | UnsupportedOperationException refused) {
            if (direct != null) {
                direct.close();
            }
            return new UncachedFile(FileChannel.open(file, StandardOpenOption.READ), null);
        }
    }

    public FileChannel channel() {
        return channel;
    }

    public void read(ByteBuffer into, long position) throws IOException {
        if (buffer == null) {
            DurableFiles.readFully(channel, into, position);
            return;
        }
        for (long at = position; into.hasRemaining(); ) {
            if (at < heldFrom || at >= heldFrom + held) {
                fill(buffer, at, into.remaining());
            }
            int count = (int) Math.min(into.remaining(), heldFrom + held - at);
            into.put(buffer.slice((int) (at - heldFrom), count));
            at += count;
        }
    }

    private void fill(ByteBuffer sectors, long position, int wanted) throws IOException {
        held = 0;
        heldFrom = position / SECTOR * SECTOR;
        long length = Limits.ceilDiv(position - heldFrom + wanted, SECTOR) * SECTOR;
        held = Math.max(0, channel.read(sectors.slice(0, (int) Math.min(BUFFER_BYTES, length)), heldFrom));
        if (position >= heldFrom + held) {
            throw new EOFException("the file ends before byte " + position);
        }
    }
}
