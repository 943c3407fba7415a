package org.shardproof.core.offline;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;

/** How a file is cut: into segments of {@code size} bytes, the last one shorter, and each into zero-padded pieces. */
record Segments(Layout layout, long size) {
    /** One segment is held in memory. */
    static final long MAX_BYTES = 64 << 20;

    Segments {
        checkSize(size);
    }

    static long checkSize(long size) {
        if (size < 1 || size > MAX_BYTES) {
            throw new ShardproofException(
                    size < 1 ? ErrorCode.INVALID_PARAMETERS : ErrorCode.LIMIT_EXCEEDED,
                    "the segment size must be from 1 to " + MAX_BYTES + " bytes, not " + size);
        }
        return size;
    }

    int pieceBytes(long segmentBytes) {
        return (int) Limits.ceilDiv(segmentBytes, layout.data());
    }

    long shardBytes(long fileBytes) {
        return fileBytes / size * pieceBytes(size) + pieceBytes(fileBytes % size);
    }

    /** Room for a segment with its padding. */
    byte[] newSegment() {
        return new byte[layout.data() * pieceBytes(size)];
    }

    /** Pieces are coded a window at a time, so that parity never has to fit in memory. */
    int windowBytes() {
        return Math.min(Limits.BLOCK_BYTES, pieceBytes(size));
    }

    byte[][] newWindows() {
        return new byte[layout.slots()][windowBytes()];
    }
}
