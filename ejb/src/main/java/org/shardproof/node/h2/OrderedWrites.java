package org.shardproof.node.h2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.util.concurrent.atomic.AtomicLong;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;
import org.shardproof.core.io.DurableFiles;

/**
 * Gives H2 files whose changes reach the disk in an order that survives a power cut.
 *
 * <p>The first sector of a commit comes last, since H2 takes a commit for whole when its two ends are there. The price
 * is a second sync for each commit. And a commit is on disk before the next change begins: H2 does not sync those that
 * it makes in the background, yet reuses the space that they free, which the last synced commit still needs.
 */
public final class OrderedWrites extends FilePathWrapper {
    private static final String SCHEME = "ordered";
    private static final int SECTOR_BYTES = 512;

    static {
        FilePath.register(new OrderedWrites());
    }

    /** What to put before a file's name for H2. */
    static String prefix() {
        return SCHEME + ":";
    }

    @Override
    public String getScheme() {
        return SCHEME;
    }

    @Override
    public FileChannel open(String mode) throws IOException {
        FileChannel file = getBase().open(mode);
        return name.endsWith(".mv.db") ? new Ordered(file) : file;
    }

    /** Reads and writes at a position need no lock, and a read must not wait for a sync. */
    @SuppressWarnings("UnsynchronizedOverridesSynchronized")
    static final class Ordered extends FileBaseDefault {
        private final FileChannel file;
        private final AtomicLong written = new AtomicLong();
        private final AtomicLong synced = new AtomicLong();

        Ordered(FileChannel file) {
            this.file = file;
        }

        /** The file's own header, at 0, has a checksum. */
        @Override
        public int write(ByteBuffer bytes, long position) throws IOException {
            int length = bytes.remaining();
            if (position == 0 || length <= SECTOR_BYTES) {
                return file.write(bytes, position);
            }
            syncEarlierCommits();
            ByteBuffer first = bytes.slice(bytes.position(), SECTOR_BYTES);
            DurableFiles.writeFully(file, bytes.position(bytes.position() + SECTOR_BYTES), position + SECTOR_BYTES);
            file.force(false);
            DurableFiles.writeFully(file, first, position);
            written.incrementAndGet();
            return length;
        }

        @Override
        public int read(ByteBuffer into, long position) throws IOException {
            return file.read(into, position);
        }

        @Override
        public long size() throws IOException {
            return file.size();
        }

        @Override
        public void force(boolean metadata) throws IOException {
            long commits = written.get();
            file.force(metadata);
            synced.accumulateAndGet(commits, Math::max);
        }

        @Override
        public FileLock tryLock(long position, long size, boolean shared) throws IOException {
            return file.tryLock(position, size, shared);
        }

        @Override
        protected void implTruncate(long size) throws IOException {
            syncEarlierCommits();
            file.truncate(size);
        }

        @Override
        protected void implCloseChannel() throws IOException {
            file.close();
        }

        private void syncEarlierCommits() throws IOException {
            if (synced.get() < written.get()) {
                force(false);
            }
        }
    }
}
