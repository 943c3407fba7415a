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

    /** When each sender will have worked off what it has sent. The one that was silent longest comes first. */
    private final Map<String, Long> evenAt = new LinkedHashMap<>(16, 0.75f, true);

    RateLimit(long perSecond, LongSupplier nanoTime) {
        this.nanosEach = TimeUnit.SECONDS.toNanos(1) / perSecond;
        this.nanoTime = nanoTime;
    }

    /** A request that is refused does not count. */
    synchronized boolean allows(String sender) {
        long now = nanoTime.getAsLong();
        long owed = Math.max(0, evenAt.getOrDefault(sender, now) - now) + nanosEach;
        if (owed > BURST_NANOS) {
            return false;
        }
        evenAt.put(sender, now + owed);
        if (evenAt.size() > SENDERS) {
            evenAt.remove(evenAt.keySet().iterator().next());
        }
        return true;
    }
}
