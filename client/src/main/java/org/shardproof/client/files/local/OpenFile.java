package org.shardproof.client.files.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.shardproof.core.io.DurableFiles;

/**
 * A local file's bytes, up to the length that it had when it was opened. Its end comes only once they are known to be one state
 * of the file. Every failure is a {@link LeftOutException}.
 */
public final class OpenFile extends InputStream {
    private static final int ATTEMPTS = 3;

    private final LocalFile file;
    private final FileChannel channel;
    private final boolean settled;
    private final CRC32C checksum = new CRC32C();
    private long position;
    private boolean ended;
    private boolean untouched;

    public interface Reader<T> {
        T read(OpenFile in) throws IOException;
    }

    private OpenFile(LocalFile file, FileChannel channel) {
        this.file = file;
        this.settled = file.status().isSettled();
        this.channel = channel;
    }

    /** Runs {@code reader} again if the file changes under it. */
    public static <T> T reading(LocalFile file, Reader<T> reader) {
        for (int attempt = 1; ; attempt++) {
            try (OpenFile in = open(file.refreshed())) {
                return reader.read(in);
            } catch (IOException e) {
                throw LeftOutException.unreadable(e);
            } catch (LeftOutException e) {
                if (e.kind() != LeftOutException.Kind.CHANGED || attempt == ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    /** Another file may take the name just before it is opened, and would be cut to this one's length like a log. */
    private static OpenFile open(LocalFile file) throws IOException {
        FileChannel channel = FileChannel.open(file.local(), StandardOpenOption.READ, NOFOLLOW_LINKS);
        try {
            if (channel.size() != file.size() && !file.refreshed().status().isSameFile(file.status())) {
                throw changed();
            }
            return new OpenFile(file, channel);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private static LeftOutException changed() {
        return new LeftOutException(LeftOutException.Kind.CHANGED, "it kept changing while it was being read");
    }

    /** As it was when it was opened. */
    public LocalFile file() {
        return file;
    }

    /** After the end: whether any later change to the bytes will show in the file's status. */
    public boolean isStampable() {
        return untouched && settled && file.status().hasFineTimes() && position > 0 && position == file.size();
    }

    public OpenFile rewind() {
        try {
            if (position > 0) {
                channel.position(0);
            }
        } catch (IOException e) {
            throw LeftOutException.unreadable(e);
        }
        position = 0;
        ended = false;
        checksum.reset();
        return this;
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) {
        if (ended || length == 0) {
            return ended ? -1 : 0;
        }
        // The kernel's own files, and some in user space, claim to be empty.
        long left = file.size() == 0 ? Long.MAX_VALUE : file.size() - position;
        int wanted = (int) Math.min(left, Math.min(length, DurableFiles.SLICE_BYTES));
        try {
            int count = wanted == 0 ? -1 : channel.read(ByteBuffer.wrap(bytes, offset, wanted));
            if (count >= 0) {
                checksum.update(bytes, offset, count);
                position += count;
            } else if (isOneState()) {
                ended = true;
            } else {
                throw changed();
            }
            return count;
        } catch (IOException e) {
            throw LeftOutException.unreadable(e);
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    /** A log that has grown is, and so is a file that another has replaced under its name, if a second reading agrees. */
    private boolean isOneState() throws IOException {
        FileStatus before = file.status();
        Optional<FileStatus> after = FileStatus.find(file.local()).filter(before::isSameFile);
        untouched = after.equals(Optional.of(before));
        if (untouched && (settled || position != before.size())) {
            return true;
        }
        long size = channel.size();
        boolean intact = untouched || size > before.size() || (after.isEmpty() && size == before.size());
        return intact && position >= before.size() && readsTheSameAgain();
    }

    private boolean readsTheSameAgain() throws IOException {
        CRC32C again = new CRC32C();
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(position, DurableFiles.SLICE_BYTES));
        try {
            for (long at = 0; at < position; at += buffer.limit()) {
                DurableFiles.readFully(
                        channel, buffer.clear().limit((int) Math.min(buffer.capacity(), position - at)), at);
                again.update(buffer.flip());
            }
        } catch (EOFException shortened) {
            return false;
        }
        return again.getValue() == checksum.getValue();
    }
}
