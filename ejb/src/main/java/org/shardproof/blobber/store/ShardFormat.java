package org.shardproof.blobber.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.function.ObjLongConsumer;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.merkle.ValidationTree;

/**
 * Where things lie in a shard's file. Format 1: its bytes, then every level of its validation tree from the leaves up, then
 * the fixed tree's leaf hashes, then a footer. The tree's leaves are the manifest. Format 2 is the primary's, whose pieces
 * are longer than a block: before the footer it has its manifest, and the number of blocks in a piece.
 */
record ShardFormat(long size, int pieceBlocks) {
    static final byte[] MAGIC = "SHRDPRF".getBytes(UTF_8);
    static final byte PLAIN = 1;
    static final byte WITH_MANIFEST = 2;
    static final int FOOTER_BYTES = Long.BYTES + MAGIC.length + 1;

    /** Up to here the fixed tree's 32 KiB would be a large part of the file, and hashing again is quick. */
    private static final long SMALL_BYTES = 1 << 20;

    /** For the shard's bytes. {@code out} gets all that follows them, with its place in the file, here and in {@link #finish}. */
    ShardHasher hasher(ObjLongConsumer<byte[]> out) {
        return new ShardHasher(
                pieceBlocks,
                (level, index, hash) -> out.accept(hash, nodeOffset(level, index)),
                (hash, index) -> out.accept(hash, manifestOffset() + index * Hashes.BYTES));
    }

    ShardRoots finish(ShardHasher hasher, ObjLongConsumer<byte[]> out) {
        ShardHasher.Result hashed = hasher.finish();
        if (storesFixedTree()) {
            ByteBuffer leaves = ByteBuffer.allocate(FixedTree.LEAVES * Hashes.BYTES);
            hashed.fixedTree().leafHashes().forEach(leaves::put);
            out.accept(leaves.array(), fixedOffset());
        }
        out.accept(footer(), footerOffset());
        return hashed.roots();
    }

    boolean storesFixedTree() {
        return size > SMALL_BYTES;
    }

    long nodeOffset(int level, long index) {
        long before = 0;
        for (int lower = 0; lower < level; lower++) {
            before += ValidationTree.width(Limits.blocks(size), lower);
        }
        return size + (before + index) * Hashes.BYTES;
    }

    long fixedOffset() {
        return size == 0 ? 0 : nodeOffset(Long.SIZE - Long.numberOfLeadingZeros(Limits.blocks(size) - 1), 1);
    }

    long pieces() {
        return Limits.ceilDiv(Limits.blocks(size), pieceBlocks);
    }

    long manifestOffset() {
        return pieceBlocks == 1 ? size : treesEnd();
    }

    long footerOffset() {
        return treesEnd() + (pieceBlocks == 1 ? 0 : pieces() * Hashes.BYTES);
    }

    long fileLength() {
        return footerOffset() + footer().length;
    }

    byte[] footer() {
        ByteBuffer footer = pieceBlocks == 1
                ? ByteBuffer.allocate(FOOTER_BYTES)
                : ByteBuffer.allocate(1 + FOOTER_BYTES).put((byte) pieceBlocks);
        return footer.putLong(size)
                .put(MAGIC)
                .put(pieceBlocks == 1 ? PLAIN : WITH_MANIFEST)
                .array();
    }

    private long treesEnd() {
        return fixedOffset() + (storesFixedTree() ? FixedTree.LEAVES * Hashes.BYTES : 0);
    }
}
