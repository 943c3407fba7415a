package org.shardproof.core.availability;

import java.time.Duration;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Hashes;

/**
 * One piece of one slot's shard of a file, with what it takes to find and to check it. A piece has {@code pieceBlocks}
 * blocks, and the last may be shorter.
 */
public record Piece(
        String allocationId,
        int slot,
        String pathHash,
        long index,
        long shardSize,
        int pieceBlocks,
        String validationRoot,
        String integrityRoot) {
    /** The manifest of a large shard is fetched in pages of this many hashes. */
    public static final int HASHES_PER_PAGE = 32_768;

    public long offset() {
        return index * pieceBlocks * Limits.BLOCK_BYTES;
    }

    public int length() {
        return (int) Math.min((long) pieceBlocks * Limits.BLOCK_BYTES, shardSize - offset());
    }

    /** How many pieces the shard has. */
    public long count() {
        return Limits.ceilDiv(Limits.blocks(shardSize), pieceBlocks);
    }

    public int pages() {
        return (int) Limits.ceilDiv(count(), HASHES_PER_PAGE);
    }

    public int hashesOnPage(int page) {
        return (int) Math.min(HASHES_PER_PAGE, count() - (long) page * HASHES_PER_PAGE);
    }

    /** The time that a blobber gets, on top of the usual, to send so many validators the manifest. Eight challenges at once need 4 MiB/s. */
    public Duration allowance(int validators) {
        return Duration.ofSeconds(count() * Hashes.BYTES * validators / (512 << 10));
    }

    String text() {
        return Hashes.join(allocationId, slot, pathHash, index, shardSize, pieceBlocks, validationRoot, integrityRoot);
    }
}
