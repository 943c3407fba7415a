package org.shardproof.client.objects;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/** Reuses the byte arrays of finished windows. With new ones for each window, the garbage collector would copy most of a file. */
public final class ArrayPool {
    private final Queue<byte[]> free;

    /** More may be given back than were taken, so it keeps only the latest {@code capacity}. */
    public ArrayPool(int capacity) {
        this.free = new ArrayBlockingQueue<>(capacity);
    }

    /** Its content is whatever was left in it. */
    public byte[] take(int length) {
        for (byte[] array : List.copyOf(free)) {
            if (array.length == length && free.remove(array)) {
                return array;
            }
        }
        return new byte[length];
    }

    /** Nobody may use them afterwards. */
    public void giveBack(byte[][] arrays) {
        for (byte[] array : arrays) {
            while (array.length > 0 && !free.offer(array)) {
                free.poll();
            }
        }
    }
}
