package org.shardproof.client.volume.format;

import org.shardproof.core.Limits;

/**
 * The sizes that a write may add to an allocation, whose total is public because pay follows from it. They are those of
 * Padmé (Nikitin et al., 2019), with steps from 16 KiB to 4 MiB.
 */
public final class Padding {
    public static final int SMALLEST_STEP = 16 << 10;
    private static final int LARGEST_STEP = 4 << 20;

    private Padding() {}

    public static long ofPack(long bytes) {
        return roundUp(bytes, SMALLEST_STEP);
    }

    public static long ofWrite(long bytes) {
        int exponent = log2(bytes);
        long step = 1L << Math.max(0, exponent - log2(exponent) - 1);
        return roundUp(bytes, Math.max(SMALLEST_STEP, Math.min(LARGEST_STEP, step)));
    }

    private static int log2(long value) {
        return Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, value));
    }

    private static long roundUp(long bytes, long step) {
        return Limits.ceilDiv(bytes, step) * step;
    }
}
