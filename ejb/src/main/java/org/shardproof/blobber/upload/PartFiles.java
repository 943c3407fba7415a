package org.shardproof.blobber.upload;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.store.IncomingShard;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.client.objects.LruCache;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.io.DirectIo;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.merkle.ShardRoots;

/**
 * Writes shards part by part. One whose parts come in order is hashed as they do, and any other is read back at its end. Calls for
 * one file must not overlap.
 */
final class PartFiles {
    /** A part of this size is synced at once, while its sender codes the next, instead of with all the others at the end. */
    private static final int SYNCED_PART_BYTES = 2 << 20;

    /** Each takes up to half a MiB, also after its upload was given up. */
    private static final int HASHED_AT_ONCE = 16;

    private final LruCache<Path, IncomingShard> incoming = new LruCache<>(HASHED_AT_ONCE, shard -> 1);

    void add(Path file, UploadMeta meta, byte[] bytes, int pieceBlocks) throws IOException {
        IncomingShard shard = write(file, meta, bytes, pieceBlocks);
        if (shard != null) {
            incoming.put(file, shard);
        }
    }

    /** Adds the last part, appends the shard's hashes, and syncs. Empty if the file is too short. */
    Optional<ShardRoots> finish(Path file, UploadMeta meta, byte[] bytes, int pieceBlocks) throws IOException {
        IncomingShard shard = write(file, meta, bytes, pieceBlocks);
        if (Files.size(file) < meta.size()) {
            return Optional.empty();
        }
        return Optional.of(
                shard == null ? ShardFile.finalizeShard(file, meta.size(), pieceBlocks) : shard.finalizeShard(file));
    }

    /** Returns the hashes of all that the file now has, if they are known. After a failure they are not. */
    private @Nullable IncomingShard write(Path file, UploadMeta meta, byte[] bytes, int pieceBlocks)
            throws IOException {
        IncomingShard shard = incoming.remove(file);
        long offset = meta.uploadOffset();
        if (offset == 0 && meta.size() <= IncomingShard.LARGEST_BYTES) {
            shard = new IncomingShard(meta.size(), pieceBlocks);
        }
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            // The earlier parts may have gone with their session.
            boolean appends = channel.size() == offset;
            try (DirectIo disk = DirectIo.open(file, channel, bytes.length)) {
                disk.write(bytes, offset);
            }
            if (!meta.last() && bytes.length >= SYNCED_PART_BYTES) {
                DurableFiles.syncOrDelete(channel, file);
            }
            if (shard == null || !appends || !shard.isAt(offset, meta.size())) {
                return null;
            }
        }
        shard.add(bytes);
        return shard;
    }
}
