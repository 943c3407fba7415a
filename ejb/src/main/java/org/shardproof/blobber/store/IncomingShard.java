package org.shardproof.blobber.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;

/** The hashes of a shard whose parts arrive in order, which spare reading it back. Not safe for several threads. */
public final class IncomingShard {
    /** Its hashes wait in memory, and take a thousandth of that. */
    public static final long LARGEST_BYTES = 64 << 20;

    private final ShardFormat format;
    private final ByteBuffer trailer;
    private final ShardHasher hasher;
    private long hashed;

    public IncomingShard(long size, int pieceBlocks) {
        this.format = new ShardFormat(size, pieceBlocks);
        this.trailer = ByteBuffer.allocate((int) (format.fileLength() - size));
        this.hasher = format.hasher(this::append);
    }

    /** Whether it has hashed just the bytes before {@code offset}, of a shard of that size. */
    public boolean isAt(long offset, long size) {
        return hashed == offset && format.size() == size;
    }

    public void add(byte[] part) {
        hasher.update(part, 0, part.length);
        hashed += part.length;
    }

    /** As {@link ShardFile#finalizeShard}, for a file that has all of the shard's bytes and no more. */
    public ShardRoots finalizeShard(Path file) throws IOException {
        ShardRoots roots = format.finish(hasher, this::append);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            DurableFiles.writeFully(channel, trailer, format.size());
            DurableFiles.syncOrDelete(channel, file);
        }
        return roots;
    }

    private void append(byte[] bytes, long position) {
        trailer.put((int) (position - format.size()), bytes);
    }
}
