package org.shardproof.simulation.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileLock;

/** An open file or folder. One process has each disk, so a lock is always granted. */
final class DiskChannel extends org.h2.store.fs.FileBaseDefault {
    private final DiskPath path;
    private final Disk disk;
    private final Inode inode;

    DiskChannel(DiskPath path, Disk disk, Inode inode) {
        this.path = path;
        this.disk = disk;
        this.inode = inode;
    }

    @Override
    public int read(ByteBuffer into, long position) throws IOException {
        requireOpen();
        return inode.bytes.read(into, Math.toIntExact(position));
    }

    /** On a full disk, the part that fits is written. */
    @Override
    public int write(ByteBuffer from, long position) throws IOException {
        requireOpen();
        disk.begin("write " + from.remaining() + " at " + position + " of", path);
        long growth = Math.max(0, position + from.remaining() - size());
        int count = (int) Math.max(0, from.remaining() - (growth - disk.take(growth)));
        if (count == 0 && from.hasRemaining()) {
            throw disk.full();
        }
        inode.bytes = inode.bytes.written(from.slice(from.position(), count), Math.toIntExact(position));
        inode.modified = disk.now();
        from.position(from.position() + count);
        return count;
    }

    @Override
    public long size() {
        return inode.size();
    }

    @Override
    public void force(boolean metadata) throws IOException {
        requireOpen();
        disk.begin("sync", path);
        inode.sync();
    }

    @Override
    public FileLock tryLock(long position, long size, boolean shared) {
        return new FileLock(this, position, size, shared) {
            @Override
            public boolean isValid() {
                return isOpen();
            }

            @Override
            public void release() {}
        };
    }

    @Override
    protected void implTruncate(long size) throws IOException {
        requireOpen();
        if (size < size()) {
            disk.begin("truncate", path);
            inode.bytes = inode.bytes.resized((int) size);
        }
    }

    private void requireOpen() throws ClosedChannelException {
        if (!isOpen()) {
            throw new ClosedChannelException();
        }
    }
}
