package org.shardproof.core.merkle;

import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/**
 * The tree of 1,024 leaves that proof challenges use. Leaf i is bytes [64i, 64i+64) of every block of the shard, so
 * any one leaf needs all of its blocks.
 */
public final class FixedTree {
    public static final int LEAVES = 1024;
    public static final int STRIPE_BYTES = Limits.BLOCK_BYTES / LEAVES;
    public static final int DEPTH = 10;

    private static final byte[] EMPTY_LEAF = Hashes.sha256();

    private final List<byte[]> leaves;

    public FixedTree(List<byte[]> leafHashes) {
        if (leafHashes.size() != LEAVES) {
            throw new IllegalArgumentException("a fixed tree has " + LEAVES + " leaves, not " + leafHashes.size());
        }
        this.leaves = List.copyOf(leafHashes);
    }

    public List<byte[]> leafHashes() {
        return leaves;
    }

    public Hash root() {
        List<byte[]> row = leaves;
        while (row.size() > 1) {
            row = parents(row);
        }
        return Hash.of(row.get(0));
    }

    /** The ten siblings of a leaf, bottom up. */
    public List<byte[]> proof(int leaf) {
        List<byte[]> siblings = new ArrayList<>();
        List<byte[]> row = leaves;
        for (int level = 0; level < DEPTH; level++) {
            siblings.add(row.get((leaf >> level) ^ 1));
            row = parents(row);
        }
        return siblings;
    }

    public static boolean proves(Hash root, int leaf, byte[] data, List<byte[]> siblings) {
        return provesHash(root, leaf, Hashes.sha256(data), siblings);
    }

    /** The proof must be full length: a shorter one would let stored inner nodes stand in for data. */
    public static boolean provesHash(Hash root, int leaf, byte[] leafHash, List<byte[]> siblings) {
        if (leaf < 0
                || leaf >= LEAVES
                || siblings.size() != DEPTH
                || !siblings.stream().allMatch(FixedTree::isHash)) {
            return false;
        }
        byte[] node = leafHash;
        for (int level = 0; level < DEPTH; level++) {
            byte[] sibling = siblings.get(level);
            node = (leaf >> level) % 2 == 1 ? Hashes.sha256(sibling, node) : Hashes.sha256(node, sibling);
        }
        return Hash.of(node).equals(root);
    }

    public static long leafLength(long shardSize, int leaf) {
        long inLastBlock = shardSize % Limits.BLOCK_BYTES - (long) leaf * STRIPE_BYTES;
        return shardSize / Limits.BLOCK_BYTES * STRIPE_BYTES + Math.max(0, Math.min(STRIPE_BYTES, inLastBlock));
    }

    static boolean isHash(byte @Nullable [] hash) {
        return hash != null && hash.length == Hashes.BYTES;
    }

    /** The next level up; an unpaired last node is hashed alone. */
    static List<byte[]> parents(List<byte[]> row) {
        MessageDigest digest = Hashes.newSha256();
        List<byte[]> parents = new ArrayList<>();
        for (int i = 0; i < row.size(); i += 2) {
            // Most of a small shard's tree is empty leaves, which are one array, and so is each level above them.
            if (i > 0 && i + 1 < row.size() && row.get(i) == row.get(i - 2) && row.get(i + 1) == row.get(i - 1)) {
                parents.add(parents.get(i / 2 - 1));
                continue;
            }
            digest.update(row.get(i));
            if (i + 1 < row.size()) {
                digest.update(row.get(i + 1));
            }
            parents.add(digest.digest());
        }
        return parents;
    }

    /** The running hashes of a shard's leaves. */
    static final class Builder {
        private final @Nullable MessageDigest[] digests = new MessageDigest[LEAVES];

        /** Takes bytes of one block, which start at {@code inBlock} of it. */
        void update(int inBlock, byte[] bytes, int offset, int length) {
            int leaf = inBlock / STRIPE_BYTES;
            int first = Math.min(STRIPE_BYTES - inBlock % STRIPE_BYTES, length);
            leaf(leaf).update(bytes, offset, first);
            for (int done = first; done < length; done += STRIPE_BYTES) {
                leaf(++leaf).update(bytes, offset + done, Math.min(STRIPE_BYTES, length - done));
            }
        }

        /** A small shard reaches few leaves, so each is made when it is first asked for. */
        private MessageDigest leaf(int leaf) {
            MessageDigest digest = digests[leaf];
            if (digest == null) {
                digest = Hashes.newSha256();
                digests[leaf] = digest;
            }
            return digest;
        }

        FixedTree finish() {
            return new FixedTree(IntStream.range(0, LEAVES)
                    .mapToObj(leaf ->
                            digests[leaf] == null ? EMPTY_LEAF : leaf(leaf).digest())
                    .toList());
        }
    }
}
