package org.shardproof.core.merkle;

import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/**
 * Builds the tree over a shard's block hashes in O(log n) memory: a node is folded into its parent as soon as its
 * sibling arrives. An unpaired last node is hashed alone.
 */
public final class ValidationTree {
    /** Told of every node once, the leaves being level 0. */
    public interface Listener {
        void node(int level, long index, byte[] hash);
    }

    private final byte[][] waiting = new byte[Long.SIZE][];
    private final Listener listener;
    private long leaves;

    public ValidationTree(Listener listener) {
        this.listener = listener;
    }

    public void add(byte[] leaf) {
        long index = leaves++;
        int level = 0;
        byte[] node = leaf;
        listener.node(level, index, node);
        while (index % 2 == 1) {
            node = Hashes.sha256(waiting[level], node);
            level++;
            index /= 2;
            listener.node(level, index, node);
        }
        waiting[level] = node;
    }

    /** Completes the right edge and returns the root in hex, which is empty for a shard without bytes. */
    public Hash finish() {
        if (leaves == 0) {
            return Hash.NONE;
        }
        // The last node of the lowest level that has an odd number of them is the first one left without a parent.
        int level = Long.numberOfTrailingZeros(leaves);
        byte[] node = waiting[level];
        for (long index = (leaves - 1) >> level; index > 0; index /= 2) {
            node = index % 2 == 1 ? Hashes.sha256(waiting[level], node) : Hashes.sha256(node);
            level++;
            listener.node(level, index / 2, node);
        }
        return Hash.of(node);
    }

    /** The number of nodes on a level of the tree over that many leaves. */
    public static long width(long leaves, int level) {
        return Limits.ceilDiv(leaves, 1L << level);
    }
}
