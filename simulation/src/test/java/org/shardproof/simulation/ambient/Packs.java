package org.shardproof.simulation.ambient;

import org.shardproof.client.volume.pack.BlobWriter;

/** The size of a volume's packs, for woven code. With small ones, little data makes a long write or a sweep of many steps. */
public final class Packs {
    private static volatile int most = Integer.MAX_VALUE;

    private Packs() {}

    /** Until the next run begins. */
    public static void limitTo(int bytes) {
        most = bytes;
    }

    public static int packBytes() {
        return Math.min(most, BlobWriter.packBytes());
    }
}
