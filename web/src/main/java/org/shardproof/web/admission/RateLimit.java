package org.shardproof.web.admission;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Allows each sender so many requests a second, and twice that at once after a pause. */
final class RateLimit {
    static final int SENDERS = 20_000;

    private static final long BURST_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final long nanosEach;
    private final LongSupplier nanoTime;

    /** When each sender will have its full burst again. The one that has been silent longest comes first. */
    private final Map<String, Long> clearAt = new LinkedHashMap<>(16, 0.75f, true);

    RateLimit(long perSecond, LongSupplier nanoTime) {
        this.nanosEach = TimeUnit.SECONDS.toNanos(1) / perSecond;
        this.nanoTime = nanoTime;
    }

    /** A request that is refused does not count. */
    synchronized boolean allows(String sender) {
        long now = nanoTime.getAsLong();
        long used = Math.max(0, clearAt.getOrDefault(sender, now) - now) + nanosEach;
        if (used > BURST_NANOS) {
            return false;
        }
        clearAt.put(sender, now + used);
        if (clearAt.size() > SENDERS) {
            clearAt.remove(clearAt.keySet().iterator().next());
        }
        return true;
    }
}
