package org.shardproof.core;

/** The sizes that every party agrees on. docs/commands.md states them for users. */
public final class Limits {
    /** The unit of hashing and verified reads, and the default size of a piece. */
    public static final int BLOCK_BYTES = 65_536;

    /** A proof carries 1/1024 of a shard, and may need a pass over all of it. */
    public static final long SHARD_BYTES = 1L << 40;

    /** Larger shards are slow to prove: a blobber takes them in turn, and the ledger allows time for that. */
    public static final long QUICK_SHARD_BYTES = 64L << 20;

    /** With a primary, a whole segment travels in one request. */
    public static final int PRIMARY_DATA_SLOTS = 64;

    public static final int DIRECTORY_ENTRIES = 50_000;
    public static final int NAME_BYTES = 255;
    public static final int PATH_BYTES = 4096;
    public static final int PATH_DEPTH = 100;
    public static final int CHANGES_PER_COMMIT = 1000;

    /** How many files and directories one commit may remove, move or copy. Each is held in memory meanwhile. */
    public static final int ENTRIES_PER_COMMIT = 20_000;

    public static final int ALLOCATION_ENTRIES = 10_000_000;
    public static final int THUMBNAIL_BYTES = 3 << 20;
    /** With room for encryption. */
    public static final int STORED_THUMBNAIL_BYTES = THUMBNAIL_BYTES + 2048;

    /** Of one allocation, on one blobber. */
    public static final int OPEN_CONNECTIONS = 256;

    /** How long a rebuild may keep an allocation's writers waiting, before they get as long. */
    public static final int REBUILD_LOCK_SECONDS = 60;

    public static final int BLOCKS_PER_UPLOAD = 100;
    public static final int BLOCKS_PER_DOWNLOAD = 500;
    public static final int TRANSACTION_BYTES = 16 << 20;

    /** The body of an upload, a commit or a transaction. */
    public static final int BODY_BYTES = TRANSACTION_BYTES;

    /** Any other body but a proof's. */
    public static final int SMALL_BODY_BYTES = 64 << 10;

    /** A tree takes two levels for each of a path's. */
    public static final int JSON_DEPTH = 256;

    /** Names, values and brackets. Three bytes of JSON can stand for an object of a hundred, so bytes are no bound. */
    public static final int JSON_TOKENS = 1_000_000;

    /** In a reply or a saved proof, which can hold a tree of 70,000 entries. */
    public static final int LARGE_JSON_TOKENS = 8_000_000;

    /** A proof that was saved to a file, and is read whole. */
    public static final int PROOF_BYTES = 64 << 20;

    /** A proof on the wire: the largest leaf, and a full directory of the longest paths at every level. */
    public static final long STREAMED_PROOF_BYTES = 32L << 30;

    private Limits() {}

    public static long ceilDiv(long value, long divisor) {
        return -Math.floorDiv(-value, divisor);
    }

    public static long blocks(long bytes) {
        return ceilDiv(bytes, BLOCK_BYTES);
    }
}
