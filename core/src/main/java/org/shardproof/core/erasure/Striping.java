package org.shardproof.core.erasure;

import org.shardproof.core.Limits;

/** Between a run of a file's segments, at the default size, and their pieces. Only the last segment may be short. */
public final class Striping {
    private Striping() {}

    /** Every slot's pieces. The parity slots are left blank. */
    public static byte[][] split(Layout layout, byte[] segments) {
        int length = (int) layout.shardSize(segments.length);
        byte[][] shards = new byte[layout.slots()][length];
        walk(
                layout,
                segments.length,
                (slot, at, position, count) -> System.arraycopy(segments, position, shards[slot], at, count));
        return shards;
    }

    /** The {@code bytes} that the data slots hold, without their padding. */
    public static byte[] join(Layout layout, byte[][] shards, int bytes) {
        byte[] segments = new byte[bytes];
        walk(
                layout,
                bytes,
                (slot, at, position, count) -> System.arraycopy(shards[slot], at, segments, position, count));
        return segments;
    }

    private interface Piece {
        void visit(int slot, int at, int position, int count);
    }

    private static void walk(Layout layout, int bytes, Piece piece) {
        int length = (int) layout.shardSize(bytes);
        int position = 0;
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            for (int slot = 0; slot < layout.data(); slot++) {
                int count = Math.min(Math.min(Limits.BLOCK_BYTES, length - at), bytes - position);
                piece.visit(slot, at, position, count);
                position += count;
            }
        }
    }
}
