package org.shardproof.blobber.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Uncached;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;

/**
 * Writes shards part by part, and seals them. A large one is hashed as it arrives, for as long as each part extends its file
 * and is synced. Any other is read again at the end. Calls for one file must not overlap.
 */
public final class ShardParts {
    static final int FOLLOWED_SHARDS = 8;
    static final long LEAST_FOLLOWED_BYTES = 16 << 20;

    /** Its hashes take a thousandth of that in memory. */
    private static final long MOST_FOLLOWED_BYTES = 2L << 30;

    /** Such a part goes to disk while its sender codes the next, and not with all the others at the end. */
    private static final int SYNCED_PART_BYTES = 2 << 20;

    /** A sync for each smaller part would cost more than reading them again. */
    static final int LEAST_FOLLOWED_PART_BYTES = 512 << 10;

    /** The one that has waited longest for its next part comes first. */
    private final Map<Path, Arriving> followed = new LinkedHashMap<>();

    /** {@code size} is the whole shard's. */
    public void write(Path file, long size, int pieceBlocks, byte[] part, long offset) throws IOException {
        // Until the part is on disk, nothing may vouch for the file.
        Arriving shard = take(file);
        ShardFormat format = new ShardFormat(size, pieceBlocks);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                Uncached disk = Uncached.open(file, channel, part.length)) {
            if (channel.size() != offset || (part.length < LEAST_FOLLOWED_PART_BYTES && offset + part.length < size)) {
                shard = null;
            } else if (offset == 0 && size >= LEAST_FOLLOWED_BYTES && size <= MOST_FOLLOWED_BYTES) {
                shard = new Arriving(format);
            }
            disk.write(part, offset);
            if (shard != null || part.length >= SYNCED_PART_BYTES) {
                DurableFiles.syncOrDelete(channel, file);
            }
        }
        if (shard != null && shard.endsAt(format, offset)) {
            shard.add(part);
            keep(file, shard);
        }
    }

    /** Appends the hashes of the file's first {@code size} bytes, and syncs. */
    public ShardRoots seal(Path file, long size, int pieceBlocks) throws IOException {
        Arriving shard = take(file);
        if (shard == null || !shard.endsAt(new ShardFormat(size, pieceBlocks), size) || Files.size(file) != size) {
            return ShardFile.seal(file, size, pieceBlocks);
        }
        ShardRoots roots = shard.format.finish(shard.hasher, shard::store);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            DurableFiles.writeFully(channel, shard.hashes, size);
            DurableFiles.syncOrDelete(channel, file);
        }
        return roots;
    }

    private synchronized @Nullable Arriving take(Path file) {
        return followed.remove(file);
    }

    private synchronized void keep(Path file, Arriving shard) {
        followed.put(file, shard);
        if (followed.size() > FOLLOWED_SHARDS) {
            followed.remove(followed.keySet().iterator().next());
        }
    }

    private static final class Arriving {
        final ShardFormat format;
        final ShardHasher hasher;

        /** What is to follow the shard's bytes in its file. */
        final ByteBuffer hashes;

        private long length;

        Arriving(ShardFormat format) {
            this.format = format;
            this.hashes = ByteBuffer.allocate((int) (format.fileLength() - format.size()));
            this.hasher = format.hasher(this::store);
        }

        boolean endsAt(ShardFormat claimed, long offset) {
            return format.equals(claimed) && length == offset;
        }

        void add(byte[] part) {
            hasher.update(part, 0, part.length);
            length += part.length;
        }

        void store(byte[] hash, long position) {
            hashes.put((int) (position - format.size()), hash);
        }
    }
}
