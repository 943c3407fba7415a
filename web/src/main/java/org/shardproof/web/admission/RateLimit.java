package org.shardproof.web.admission;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Allows each sender so many requests a second, and twice that at once after a pause. */
final class RateLimit {
    static final int SENDERS = 20_000;

    private static final long BURST_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final long nanosEach;
    private final LongSupplier nanoTime;

    /** When each sender will have its full burst again, which is at most one burst after its latest request. */
    private final Cache<String, Long> clearAt;

    RateLimit(long perSecond, LongSupplier nanoTime) {
        this.nanosEach = TimeUnit.SECONDS.toNanos(1) / perSecond;
        this.nanoTime = nanoTime;
        this.clearAt = Caffeine.newBuilder()
                .maximumSize(SENDERS)
                .expireAfterWrite(Duration.ofNanos(BURST_NANOS))
                .ticker(nanoTime::getAsLong)
                .executor(Runnable::run)
                .build();
    }

    /** A request that is refused does not count. */
    synchronized boolean allows(String sender) {
        long now = nanoTime.getAsLong();
        long used = Math.max(0, clearAt.asMap().getOrDefault(sender, now) - now) + nanosEach;
        if (used > BURST_NANOS) {
            return false;
        }
        clearAt.put(sender, now + used);
        return true;
    }

    long sendersRemembered() {
        clearAt.cleanUp();
        return clearAt.estimatedSize();
    }
}
