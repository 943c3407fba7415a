package org.shardproof.client.objects.read;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/** Reuses the byte arrays of finished windows. With new ones for each window, the garbage collector would copy most of a file. */
final class ArrayPool {
    private final Queue<byte[]> free;

    /** More may be given back than were taken, so it keeps at most {@code capacity}. */
    ArrayPool(int capacity) {
        this.free = new ArrayBlockingQueue<>(capacity);
    }

    /** Its content is whatever was left in it. Arrays of other lengths are let go on the way. */
    byte[] take(int length) {
        for (byte[] next = free.poll(); next != null; next = free.poll()) {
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
                free.offer(array);
            }
        }
    }
}
