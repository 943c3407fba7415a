package org.shardproof.core.merkle;

import java.security.MessageDigest;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Hashes;

/**
 * Computes a shard's roots as its bytes stream past, in any portions. The integrity root is that of the default
 * segment size, where a piece is a block and the manifest is the validation tree's leaves.
 */
public final class ShardHasher {
    /** The roots, with the fixed tree that a blobber keeps for its proofs. */
    public record Result(ShardRoots roots, FixedTree fixedTree) {}

    private final FixedTree.Builder fixed = new FixedTree.Builder();
    private final Manifest manifest = new Manifest();
    private final MessageDigest block = Hashes.newSha256();
    private final ValidationTree validation;
    private int inBlock;

    public ShardHasher() {
        this((level, index, hash) -> {});
    }

    public ShardHasher(ValidationTree.Listener listener) {
        this.validation = new ValidationTree(listener);
    }

    public void update(byte[] bytes, int offset, int length) {
        fixed.update(bytes, offset, length);
        int at = offset;
        while (at < offset + length) {
            int count = Math.min(Limits.BLOCK_BYTES - inBlock, offset + length - at);
            block.update(bytes, at, count);
            at += count;
            inBlock += count;
            if (inBlock == Limits.BLOCK_BYTES) {
                endBlock();
            }
        }
    }

    public Result finish() {
        if (inBlock > 0) {
            endBlock();
        }
        FixedTree tree = fixed.finish();
        return new Result(new ShardRoots(tree.root(), validation.finish(), manifest.integrityRoot()), tree);
    }

    private void endBlock() {
        byte[] hash = block.digest();
        validation.add(hash);
        manifest.add(hash);
        inBlock = 0;
    }
}
