package org.shardproof.core.verify;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.RangeProof;

/**
 * Asks for some blocks of a shard: for all their bytes, or only for the 64 of each that belong to one leaf of the fixed tree.
 *
 * @param leaf from 0, or {@link #WHOLE}
 */
public record Probe(long shardSize, Hash validationRoot, long firstBlock, int blocks, int leaf) {
    public static final int WHOLE = -1;

    /** What one request may make a blobber do: open so many shards, touch so many blocks, and send so many bytes. */
    public static final int PER_REQUEST = 256;

    public static final int BLOCKS_PER_REQUEST = 1024;
    public static final int BYTES_PER_REQUEST = 2 << 20;

    /** A blobber keeps no fixed tree for a shard of up to so many blocks, and reads all of it for any leaf. */
    private static final int SMALL_SHARD_BLOCKS = 16;

    public Probe {
        ShardproofException.require(
                shardSize > 0
                        && shardSize <= Limits.SHARD_BYTES
                        && validationRoot.isWellFormed()
                        && firstBlock >= 0
                        && blocks >= 1
                        && blocks <= Math.min(BLOCKS_PER_REQUEST, Limits.blocks(shardSize) - firstBlock)
                        && leaf >= WHOLE
                        && leaf < FixedTree.LEAVES,
                ErrorCode.INVALID_PARAMETERS,
                "a probe names a shard, 1 to " + BLOCKS_PER_REQUEST + " of its blocks, and a leaf from -1 to 1023");
    }

    /** The probes of one request. */
    public record Batch(List<Probe> probes) {
        public Batch {
            ShardproofException.require(
                    probes.size() <= PER_REQUEST
                            && probes.stream().mapToLong(Probe::blocksRead).sum() <= BLOCKS_PER_REQUEST
                            && probes.stream().mapToLong(Probe::length).sum() <= BYTES_PER_REQUEST,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a request has at most " + PER_REQUEST + " probes, of " + BLOCKS_PER_REQUEST + " blocks and for "
                            + (BYTES_PER_REQUEST >> 20) + " MiB in all");
        }

        public long length() {
            return probes.stream().mapToLong(Probe::length).sum();
        }
    }

    /** How many bytes it asks for. */
    public int length() {
        return (int) (leaf == WHOLE ? span() : FixedTree.leafLength(span(), leaf));
    }

    /** How many bytes its blocks have. */
    public long span() {
        return RangeProof.length(shardSize, firstBlock, blocks);
    }

    public long blocksRead() {
        return Limits.blocks(shardSize) <= SMALL_SHARD_BLOCKS ? Limits.blocks(shardSize) : blocks;
    }
}
