package org.shardproof.client.objects.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.ArrayPool;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.CodedContent;

/** Reads a file of known size, and yields its shards window by window, and then their roots. */
final class ShardEncoder {
    private final Layout layout;
    private final InputStream in;
    private final long size;
    private final String source;
    private final @Nullable MessageDigest digest;
    private final List<ShardHasher> hashers;
    private final @Nullable ShardHasher primaryHasher;
    private final ArrayPool arrays;
    private byte[][] latest = {{}};
    private byte[][] spare = {{}};
    private long read;

    /** An {@code opaque} object is named by its roots, and any other by its SHA-256. */
    ShardEncoder(
            Layout layout,
            boolean primary,
            boolean opaque,
            InputStream in,
            long size,
            String source,
            ArrayPool arrays) {
        this.arrays = arrays;
        this.digest = opaque ? null : Hashes.newSha256();
        this.layout = layout;
        this.primaryHasher = primary ? new ShardHasher(layout.pieceBlocks(Layout.PRIMARY)) : null;
        this.in = in;
        this.size = size;
        this.source = source;
        this.hashers = Stream.generate(ShardHasher::new).limit(layout.slots()).toList();
    }

    /**
     * The next {@code length} bytes of every shard. Each segment is cut into d equal pieces, the last padded with zeros.
     * The call after next gives the arrays back to the pool.
     */
    byte[][] next(int length) throws IOException {
        arrays.giveBack(spare);
        byte[][] shards = new byte[layout.slots()][];
        Arrays.setAll(shards, slot -> arrays.take(length));
        spare = latest;
        latest = shards;
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            int piece = Math.min(Limits.BLOCK_BYTES, length - at);
            for (int slot = 0; slot < layout.data(); slot++) {
                int count = (int) Math.min(piece, size - read);
                Arrays.fill(shards[slot], at + count, at + piece, (byte) 0);
                expectUnchanged(in.readNBytes(shards[slot], at, count) == count);
                if (digest != null) {
                    digest.update(shards[slot], at, count);
                }
                if (primaryHasher != null) {
                    primaryHasher.update(shards[slot], at, count);
                }
                read += count;
            }
            // At once, while the segment is in the processor's cache.
            ReedSolomon.of(layout).encode(shards, at, piece);
        }
        return shards;
    }

    /**
     * Must be given each window in turn, and may run beside the reading of the next. The ledger records every slot's roots,
     * also of a blobber that is down, so that repair can fill it in.
     */
    void hash(byte[][] shards, Parallel parallel) {
        List<Integer> slots = IntStream.range(0, shards.length).boxed().toList();
        Consumer<Integer> hash = slot -> hashers.get(slot).update(shards[slot], 0, shards[slot].length);
        if (shards[0].length <= Limits.BLOCK_BYTES) {
            slots.forEach(hash);
        } else {
            parallel.drain(slots, Runtime.getRuntime().availableProcessors(), hash);
        }
    }

    /** Once the last two windows have been sent. */
    void giveArraysBack() {
        arrays.giveBack(spare);
        arrays.giveBack(latest);
    }

    CodedContent finish() throws IOException {
        expectUnchanged(in.read() < 0);
        List<ShardRoots> roots =
                hashers.stream().map(hasher -> hasher.finish().roots()).toList();
        return new CodedContent(
                size,
                Hash.of(digest == null ? nameOf(roots) : digest.digest()),
                roots,
                primaryHasher == null ? null : primaryHasher.finish().roots());
    }

    /** A reader checks what it decrypts. Ciphertext only needs a name, and its roots fix every byte. */
    private byte[] nameOf(List<ShardRoots> roots) {
        String data = roots.stream()
                .limit(layout.data())
                .map(shard -> shard.validationRoot().hex())
                .collect(Collectors.joining(":"));
        return Hashes.sha256(Hashes.join(size, data).getBytes(UTF_8));
    }

    private void expectUnchanged(boolean condition) {
        if (!condition) {
            throw new ShardproofException(
                    ErrorCode.IO_ERROR, "cannot store " + source + ": it changed while it was being read");
        }
    }
}
