package org.shardproof.node;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.Ticker;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Keeps the ledger's answers for a short time, so that a transfer does not ask again with every request. */
public final class ExpiringCache<K, V> {
    private record Answer<V>(V value, long askedAt) {}

    private final Ticker ticker;
    private final Duration life;
    private volatile Cache<K, Answer<V>> answers;

    /** An answer's {@code life} counts from when it was asked for. */
    public ExpiringCache(Clock clock, Duration life) {
        this.ticker = new ClockTicker(clock);
        this.life = life;
        this.answers = newCache();
    }

    /** An empty answer is not kept. */
    public Optional<V> get(K key, Supplier<Optional<V>> ask) {
        Cache<K, Answer<V>> cache = answers;
        Answer<V> known = cache.getIfPresent(key);
        if (known != null) {
            return Optional.of(known.value());
        }
        // Not inside the cache's loader, which would hold a lock that other keys share while the ledger answers.
        long askedAt = ticker.read();
        Optional<V> fresh = ask.get();
        fresh.ifPresent(value -> cache.put(key, new Answer<>(value, askedAt)));
        return fresh;
    }

    /** Forgets the answers that are still on their way, too. */
    public void forgetAll() {
        answers = newCache();
    }

    private Cache<K, Answer<V>> newCache() {
        return Caffeine.newBuilder()
                .ticker(ticker)
                .executor(Runnable::run)
                .expireAfter(
                        Expiry.writing((K key, Answer<V> answer) -> life.minusNanos(ticker.read() - answer.askedAt())))
                .build();
    }

    /** Counts a clock's moves in either direction, so that setting it back does not keep a revoked share alive. */
    private static final class ClockTicker implements Ticker {
        private final Clock clock;
        private long lastMillis;
        private long nanos;

        ClockTicker(Clock clock) {
            this.clock = clock;
            this.lastMillis = clock.millis();
        }

        @Override
        public synchronized long read() {
            long now = clock.millis();
            nanos += TimeUnit.MILLISECONDS.toNanos(Math.abs(now - lastMillis));
            lastMillis = now;
            return nanos;
        }
    }
}
