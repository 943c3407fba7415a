package org.shardproof.core.availability;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Duration;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/**
 * One piece of one slot's shard of a file, with what it takes to find and to check it. A piece has {@code pieceBlocks}
 * blocks, and the last may be shorter.
 *
 * <p>Strangers are shown it {@link #redacted}, with a {@code commitment} in place of what tells of the file. The {@code salt} of that is
 * empty in challenges that were stored without one.
 */
public record Piece(
        AllocationId allocationId,
        int slot,
        Hash pathHash,
        long index,
        long shardSize,
        int pieceBlocks,
        Hash validationRoot,
        Hash integrityRoot,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String salt,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) Hash commitment) {
    /** The manifest of a large shard is fetched in pages of this many hashes. */
    public static final int HASHES_PER_PAGE = 32_768;

    /** The {@code index} of a redacted piece. */
    public static final long WITHHELD = -1;

    private static final long GIB = 1L << 30;

    public boolean namesFile() {
        return !pathHash.isEmpty();
    }

    /** It keeps the shard's whole GiB, which set the deadline and the slash. */
    public Piece redacted() {
        return new Piece(
                allocationId,
                slot,
                Hash.NONE,
                WITHHELD,
                shardSize / GIB * GIB,
                pieceBlocks,
                Hash.NONE,
                Hash.NONE,
                "",
                salt.isEmpty() ? commitment : Hashes.sha3(Hashes.join("shardproof-piece-1", salt, text())));
    }

    public Piece sized(long bytes) {
        return new Piece(
                allocationId,
                slot,
                pathHash,
                index,
                bytes,
                pieceBlocks,
                validationRoot,
                integrityRoot,
                salt,
                commitment);
    }

    public Piece salted(String newSalt) {
        return new Piece(
                allocationId,
                slot,
                pathHash,
                index,
                shardSize,
                pieceBlocks,
                validationRoot,
                integrityRoot,
                newSalt,
                commitment);
    }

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
        return Hashes.join(allocationId, slot, pathHash, index, shardSize, pieceBlocks, validationRoot, integrityRoot)
                + (commitment.isEmpty() ? "" : ":" + commitment);
    }
}
