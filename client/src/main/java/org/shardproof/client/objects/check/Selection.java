package org.shardproof.client.objects.check;

import java.util.Map;
import java.util.SortedMap;

/** Which of a list of objects a run checks: those that were checked longest ago, until they make up its share of the bytes. */
final class Selection {
    /** Objects of this time are taken for as long as {@code left} lasts, and older ones all. */
    private long cutoff = Long.MIN_VALUE;

    private long left;
    private long bytes;

    /** @param due how many bytes were last checked at each time */
    Selection(SortedMap<Long, Long> due, long wanted) {
        for (Map.Entry<Long, Long> age : due.entrySet()) {
            if (bytes < wanted) {
                cutoff = age.getKey();
                left = Math.min(age.getValue(), wanted - bytes);
                bytes += left;
            }
        }
    }

    /** The least that it takes, since it takes only whole objects. */
    long bytes() {
        return bytes;
    }

    /** Call it once for each object. */
    boolean takes(long checkedAt, long size) {
        if (checkedAt != cutoff) {
            return checkedAt < cutoff;
        }
        boolean taken = left > 0;
        left -= size;
        return taken;
    }
}
