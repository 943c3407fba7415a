package org.shardproof.client.files.restore;

import java.io.IOException;
import java.util.Arrays;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.io.PendingFile;

/** Writes a file, and leaves holes for its longer runs of zeros. */
final class SparseWriter implements ByteSink {
    private static final int BLOCK_BYTES = 4096;

    /** Shorter runs would only fragment a file. */
    private static final int HOLE_BYTES = 32 << 10;

    private static final byte[] ZEROS = new byte[HOLE_BYTES];

    private final PendingFile out;
    private long position;

    /** How many of the bytes before the position are zeros that are not written yet. */
    private long zeros;

    SparseWriter(PendingFile out, long position) {
        this.out = out;
        this.position = position;
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) throws IOException {
        int end = offset + length;
        for (int at = offset; at < end; ) {
            boolean blank = isBlank(bytes, at, end);
            int from = at;
            if (!blank) {
                settleZeros();
            }
            while (at < end && isBlank(bytes, at, end) == blank) {
                int step = restOfBlock(end - at);
                at += step;
                position += step;
            }
            if (blank) {
                zeros += at - from;
            } else {
                out.write(bytes, from, at - from);
            }
        }
    }

    void finish() throws IOException {
        if (zeros >= HOLE_BYTES) {
            out.extendTo(position);
        } else {
            settleZeros();
        }
    }

    private void settleZeros() throws IOException {
        if (zeros >= HOLE_BYTES) {
            out.skipTo(position);
        } else {
            out.write(ZEROS, 0, (int) zeros);
        }
        zeros = 0;
    }

    private boolean isBlank(byte[] bytes, int at, int end) {
        int length = restOfBlock(end - at);
        return Arrays.equals(bytes, at, at + length, ZEROS, 0, length);
    }

    private int restOfBlock(int most) {
        return (int) Math.min(most, BLOCK_BYTES - position % BLOCK_BYTES);
    }
}
