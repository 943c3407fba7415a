package org.shardproof.client.objects.read;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/** The arrays of windows that are done with. New ones for each window would have the collector copy most of a file. */
final class ArrayPool {
    private final Queue<byte[]> spare;

    /** More may be given back than were taken, so it keeps only the {@code most} that can be in use. */
    ArrayPool(int most) {
        this.spare = new ArrayBlockingQueue<>(most);
    }

    /** Its content is whatever was left in it. Arrays of other lengths are let go on the way. */
    byte[] take(int length) {
        for (byte[] next = spare.poll(); next != null; next = spare.poll()) {
            if (next.length == length) {
                return next;
            }
        }
        return new byte[length];
    }

    /** Nobody may use them afterwards. */
    void giveBack(byte[][] arrays) {
        for (byte[] array : arrays) {
            if (array.length > 0) {
                spare.offer(array);
            }
        }
    }
}
