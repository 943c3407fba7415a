package org.shardproof.core.io;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/** How much room a disk must have left. Data is refused early, so that what stays free lets a node go on serving and proving. */
public final class DiskSpace {
    /** Kept for databases, logs and spooled proofs; on a small disk, an eighth of it. */
    public static final long KEPT_FREE_BYTES = 64 << 20;

    /** With less than this, not even a database's rows are written. */
    private static final long LAST_BYTES = 1 << 20;

    /** A proof is at most 1/768 of its shard. */
    private static final int SHARE_FOR_PROOFS = 512;

    private DiskSpace() {}

    /** The path need not exist yet. */
    public static long free(Path path) {
        return nearest(path).getUsableSpace();
    }

    public static boolean isExhausted(Path path) {
        return free(path) < LAST_BYTES;
    }

    /** What data may still take. */
    public static long forData(Path path) {
        File there = nearest(path);
        long used = there.getTotalSpace() - there.getUsableSpace();
        return Math.max(
                0,
                there.getUsableSpace()
                        - Math.min(KEPT_FREE_BYTES, there.getTotalSpace() / 8)
                        - Math.min(used, Limits.SHARD_BYTES) / SHARE_FOR_PROOFS);
    }

    public static void requireForData(Path path, long bytes) {
        long room = forData(path);
        ShardproofException.require(
                room > 0 && bytes <= room,
                ErrorCode.IO_ERROR,
                "its disk is full: the write needs " + bytes + " bytes, and there is room for " + room);
    }

    private static File nearest(Path path) {
        Path there = path.toAbsolutePath();
        while (!Files.exists(there)) {
            there = DurableFiles.parentOf(there);
        }
        return there.toFile();
    }
}
