package org.shardproof.core.tree;

import org.shardproof.core.Limits;

/** The sizes of an encrypted file. Each chunk, with its nonce and tag, fills one block, so a range costs no further block. */
public final class EncryptedSize {
    public static final int NONCE_BYTES = 12;
    public static final int TAG_BYTES = 16;
    public static final int OVERHEAD = NONCE_BYTES + TAG_BYTES;
    public static final int PLAIN_BYTES = Limits.BLOCK_BYTES - OVERHEAD;

    private EncryptedSize() {}

    /** An empty file has one, so that no file can be cut down to nothing. */
    public static long count(long plainSize) {
        return Math.max(1, Limits.ceilDiv(plainSize, PLAIN_BYTES));
    }

    public static long storedSize(long plainSize) {
        return plainSize + OVERHEAD * count(plainSize);
    }

    public static long plainSize(long storedSize) {
        return Math.max(0, storedSize - OVERHEAD * Limits.blocks(storedSize));
    }
}
