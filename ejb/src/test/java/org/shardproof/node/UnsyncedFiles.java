package org.shardproof.node;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.retry.FilePathRetryOnInterrupt;

/**
 * Stands between H2 and its files, and skips their syncs, which would take half of the tests' time. Only a power cut could
 * tell the difference, and the simulation tests those.
 */
public class UnsyncedFiles extends FilePathRetryOnInterrupt {
    void checkWrite() throws IOException {}

    void checkSync() throws IOException {}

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
                checkWrite();
                return file.write(bytes, position);
            }

            @Override
            public void force(boolean metadata) throws IOException {
                checkSync();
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
