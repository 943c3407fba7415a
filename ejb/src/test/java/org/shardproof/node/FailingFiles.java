package org.shardproof.node;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.retry.FilePathRetryOnInterrupt;

/** Stands between H2 and the files that it opens from now on, and fails as a disk would. */
public final class FailingFiles extends FilePathRetryOnInterrupt {
    public enum Fault {
        NONE,
        WRITES,
        SYNCS
    }

    private static volatile Fault fault = Fault.NONE;
    private static volatile Runnable beforeWrite = () -> {};

    public static void install() {
        FilePath.register(new FailingFiles());
    }

    public static void remove() {
        fail(Fault.NONE);
        watch(() -> {});
        FilePath.register(new FilePathRetryOnInterrupt());
    }

    public static void fail(Fault from) {
        fault = from;
    }

    public static void watch(Runnable write) {
        beforeWrite = write;
    }

    @Override
    public FileChannel open(String mode) throws IOException {
        FileChannel file = super.open(mode);
        return new FileBaseDefault() {
            @Override
            public int read(ByteBuffer into, long position) throws IOException {
                return file.read(into, position);
            }

            @Override
            public int write(ByteBuffer bytes, long position) throws IOException {
                beforeWrite.run();
                if (fault == Fault.WRITES) {
                    throw new IOException("No space left on device");
                }
                return file.write(bytes, position);
            }

            @Override
            public void force(boolean metadata) throws IOException {
                if (fault == Fault.SYNCS) {
                    throw new IOException("Input/output error");
                }
                file.force(metadata);
            }

            @Override
            public long size() throws IOException {
                return file.size();
            }

            @Override
            public FileLock tryLock(long position, long size, boolean shared) throws IOException {
                return file.tryLock(position, size, shared);
            }

            @Override
            protected void implTruncate(long size) throws IOException {
                file.truncate(size);
            }

            @Override
            protected void implCloseChannel() throws IOException {
                file.close();
            }
        };
    }
}
