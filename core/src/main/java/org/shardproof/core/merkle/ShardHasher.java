package org.shardproof.core.merkle;

import java.security.MessageDigest;
import java.util.function.ObjLongConsumer;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;

/**
 * Computes a shard's roots as its bytes stream past, in any portions. At the default segment size a piece is a block,
 * and the manifest is the validation tree's leaves. The primary's pieces are whole segments, of several blocks.
 */
public final class ShardHasher {
    /** The roots, with the fixed tree that a blobber keeps for its proofs. */
    public record Result(ShardRoots roots, FixedTree fixedTree) {}

    /** Few enough for the processor to overlap the two hashes. Still fewer gain on AMD's processors, and only cost calls on Intel's. */
    private static final int INTERLEAVE_BYTES = 256;

    private final FixedTree.Builder fixed = new FixedTree.Builder();
    private final Manifest manifest = new Manifest();
    private final MessageDigest block = Hashes.newSha256();
    private final MessageDigest piece = Hashes.newSha256();
    private final ValidationTree validation;
    private final int pieceBlocks;
    private final ObjLongConsumer<byte[]> pieces;
    private int inBlock;
    private long blocks;

    public ShardHasher() {
        this(1);
    }

    public ShardHasher(int pieceBlocks) {
        this(pieceBlocks, (level, index, hash) -> {}, (hash, index) -> {});
    }

    /** {@code pieces} is told of the manifest's hashes, where those are not the validation tree's leaves. */
    public ShardHasher(int pieceBlocks, ValidationTree.Listener nodes, ObjLongConsumer<byte[]> pieces) {
        this.validation = new ValidationTree(nodes);
        this.pieceBlocks = pieceBlocks;
        this.pieces = pieces;
    }

    public void update(byte[] bytes, int offset, int length) {
        int at = offset;
        while (at < offset + length) {
            int count = Math.min(Limits.BLOCK_BYTES - inBlock, offset + length - at);
            updateInterleaved(bytes, at, at + count);
            if (pieceBlocks > 1) {
                piece.update(bytes, at, count);
            }
            at += count;
            if (inBlock == Limits.BLOCK_BYTES) {
                endBlock();
            }
        }
    }

    public Result finish() {
        if (inBlock > 0) {
            endBlock();
        }
        if (blocks % pieceBlocks != 0) {
            endPiece();
        }
        FixedTree tree = fixed.finish();
        return new Result(new ShardRoots(tree.root(), validation.finish(), manifest.integrityRoot()), tree);
    }

    /** Each step of a hash waits for the one before. Given two hashes in turns, the processor works on both at once. */
    private void updateInterleaved(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to) {
            int count = Math.min(INTERLEAVE_BYTES - inBlock % INTERLEAVE_BYTES, to - at);
            block.update(bytes, at, count);
            fixed.update(inBlock, bytes, at, count);
            at += count;
            inBlock += count;
        }
    }

    private void endBlock() {
        byte[] hash = block.digest();
        validation.add(hash);
        inBlock = 0;
        blocks++;
        if (pieceBlocks == 1) {
            manifest.add(hash);
        } else if (blocks % pieceBlocks == 0) {
            endPiece();
        }
    }

    private void endPiece() {
        byte[] hash = piece.digest();
        manifest.add(hash);
        pieces.accept(hash, (blocks - 1) / pieceBlocks);
    }
}
