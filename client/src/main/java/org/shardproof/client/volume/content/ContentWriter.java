package org.shardproof.client.volume.content;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.CipherWarmUp;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.index.ChunkIndex;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.pack.Pack;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.hash.Hashes;

/**
 * Stores the bytes of one write's files. A chunk that the volume has is not sent again, provided that its pack is sound. If it
 * is not, the chunk is stored anew under its old address, which also mends every other file and version that has it.
 */
public final class ContentWriter {
    public static final int CHUNK_BYTES = 1 << 20;

    /** A write is padded by more than a smaller one could save, so it does not pay for the index. */
    private static final int UNINDEXED_BYTES = 16 << 10;

    /** They are held in memory until the commit. Further chunks get new addresses. */
    private static final int MOST_MENDED = 100_000;

    private enum PackState {
        SOUND,
        DAMAGED,
        GONE
    }

    private final BlobReader stored;
    private final BlobWriter blobs;
    private final VolumeKeys keys;
    private final ChunkIndex index;
    private final LongConsumer done;
    private final Map<ObjectId, PackState> packStates = new HashMap<>();

    /** Those in the open pack, which the index learns of when it is closed. */
    private final Map<Bytes, BlobRef> unindexed = new HashMap<>();

    private final Relocations.Edits mended = new Relocations.Edits();
    private final byte[] buffer = new byte[CHUNK_BYTES];
    private boolean indexInUse;
    private boolean added;
    private long chunkBytes;
    private long reusedBytes;

    /** {@code done} is told of the bytes that need no sending. */
    public ContentWriter(BlobReader stored, BlobWriter blobs, VolumeKeys keys, ChunkIndex index, LongConsumer done) {
        this.stored = stored;
        this.blobs = blobs;
        this.keys = keys;
        this.index = index;
        this.done = done;
    }

    /**
     * Reads the stream to its end. {@code earlier} is the file that it replaces, if any. With {@code readBack}, a chunk of that
     * is kept only once it has been read.
     */
    public Content.Chunks store(InputStream in, Content.@Nullable Chunks earlier, boolean readBack) throws IOException {
        ExtentEdit extents = earlier == null
                ? new ExtentEdit(blobs, null, Collections.emptyIterator())
                : new ExtentEdit(
                        blobs,
                        earlier.tree(),
                        new ContentReader(stored)
                                .extents(earlier, 0, Long.MAX_VALUE)
                                .iterator());
        MessageDigest file = Hashes.newSha256();
        MessageDigest chunk = Hashes.newSha256();
        long size = 0;
        for (int length = CHUNK_BYTES; length == CHUNK_BYTES; size += length) {
            length = in.readNBytes(buffer, 0, CHUNK_BYTES);
            file.update(buffer, 0, length);
            BlobRef before = extents.earlierAt(size);
            if (isZeros(length)) {
                extents.set(size, null);
                done.accept(length);
            } else if (size == 0) {
                extents.set(size, chunk(keys.chunkKey(Hashes.soFar(file)), length, before, readBack));
            } else {
                chunk.update(buffer, 0, length);
                extents.set(size, chunk(keys.chunkKey(chunk.digest()), length, before, readBack));
            }
        }
        return extents.finish(size, file.digest());
    }

    /** The bytes that the volume had before this write. */
    public long reusedBytes() {
        return reusedBytes;
    }

    /** Whether it has put a chunk into a pack. */
    public boolean hasAdded() {
        return added;
    }

    public Relocations.Edits mended() {
        return mended;
    }

    /** For each pack of this write, as it is closed. */
    public void closed(Pack pack) {
        if (indexInUse) {
            index.add(pack.id(), pack.items());
            pack.items().forEach(item -> unindexed.remove(item.key()));
        }
    }

    public void saveIndex() {
        if (indexInUse) {
            index.save();
        }
    }

    /** All bytes equal their neighbour, and the first is zero. */
    private boolean isZeros(int length) {
        return length == 0 || (buffer[0] == 0 && Arrays.equals(buffer, 0, length - 1, buffer, 1, length));
    }

    private BlobRef chunk(Bytes key, int size, @Nullable BlobRef before, boolean readBack) {
        chunkBytes += size;
        CipherWarmUp.startFor(chunkBytes);
        if (before != null && before.key().equals(key)) {
            boolean sound = mended.moves(before.first())
                    || (stateOf(before) == PackState.SOUND && (!readBack || isReadable(before)));
            return sound ? reuse(before) : add(key, size, before);
        }
        BlobRef damaged = null;
        for (BlobRef candidate : candidates(key, size)) {
            PackState state = isOwn(candidate) ? PackState.SOUND : stateOf(candidate);
            if (state == PackState.SOUND) {
                return reuse(candidate);
            }
            damaged = state == PackState.DAMAGED ? candidate : damaged;
        }
        return add(key, size, damaged);
    }

    private List<BlobRef> candidates(Bytes key, int size) {
        if (!indexInUse && chunkBytes > UNINDEXED_BYTES) {
            index.update(stored.packs());
            indexInUse = true;
        }
        BlobRef open = unindexed.get(key);
        if (open != null || !indexInUse) {
            return Stream.ofNullable(open).toList();
        }
        return index.find(key).stream()
                .map(address -> new BlobRef(key, size, List.of(address)))
                .toList();
    }

    private BlobRef reuse(BlobRef chunk) {
        reusedBytes += isOwn(chunk) ? 0 : chunk.size();
        done.accept(chunk.size());
        return chunk;
    }

    private BlobRef add(Bytes key, int size, @Nullable BlobRef damaged) {
        Address origin = damaged == null || mended.size() >= MOST_MENDED ? null : damaged.first();
        PackItem item = blobs.add(PackItem.Kind.CHUNK, key, size, Blobs.payload(buffer, size), origin);
        if (item.isMoved()) {
            mended.move(item);
        }
        added = true;
        unindexed.put(key, item.ref());
        return item.ref();
    }

    private boolean isOwn(BlobRef chunk) {
        return blobs.wrote(chunk.first().pack()) || mended.moves(chunk.first());
    }

    private PackState stateOf(BlobRef chunk) {
        ObjectId pack = stored.place(chunk, chunk.first()).pack();
        PackState state = packStates.get(pack);
        if (state == null) {
            state = stored.packs()
                    .find(pack)
                    // Whoever has the key can remove one that is under notice, before a new version's period is over.
                    .filter(record -> stored.packs()
                            .session()
                            .objects()
                            .read(tree -> tree.noticeOf(record))
                            .isEmpty())
                    .map(record -> stored.packs().session().shards().isHeldByQuorum(record)
                            ? PackState.SOUND
                            : PackState.DAMAGED)
                    .orElse(PackState.GONE);
            packStates.put(pack, state);
        }
        return state;
    }

    private boolean isReadable(BlobRef chunk) {
        try {
            stored.sealed(chunk);
            return true;
        } catch (TooFewShardsException e) {
            packStates.put(stored.place(chunk, chunk.first()).pack(), PackState.DAMAGED);
            return false;
        }
    }
}
