package org.shardproof.core.erasure;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/** How many data and parity slots a file is spread over. */
public record Layout(int data, int parity) {
    public static final Layout DEFAULT = new Layout(4, 2);

    /** The slot of an allocation's primary, which holds whole files. It is not one of {@link #slots}. */
    public static final int PRIMARY = -1;

    public Layout {
        if (data < 1 || parity < 1 || data > 256 - parity) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "unsupported layout " + data + "+" + parity + ": each needs at least 1, and together at most 256");
        }
    }

    /** How many of the blobbers may lie, or be stale, without misleading a reader that has no ledger. */
    public int toleratedLiars() {
        return Math.min(data - 1, parity);
    }

    /** Among so many blobbers, one is honest and has any version that d+1 have. */
    public int readQuorum() {
        return parity + toleratedLiars();
    }

    public int slots() {
        return data + parity;
    }

    /** The length of each shard of a file, at the default segment size. */
    public long shardSize(long fileSize) {
        return Limits.ceilDiv(fileSize, data);
    }

    /** What that slot stores of a file. */
    public long shardSize(int slot, long fileSize) {
        return slot == PRIMARY ? fileSize : shardSize(fileSize);
    }

    /** The blocks in one of the slot's pieces. The primary's pieces are the segments. */
    public int pieceBlocks(int slot) {
        return slot == PRIMARY ? data : 1;
    }

    @Override
    public String toString() {
        return data + "+" + parity;
    }
}
