package org.shardproof.node;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Remembers the ledger's answers for a moment, so that a transfer does not ask again with every request. */
public final class Recent<K, V> {
    private record Answer<V>(V value, Instant at) {}

    private final Clock clock;
    private final Duration life;
    private volatile Map<K, Answer<V>> answers = new ConcurrentHashMap<>();

    public Recent(Clock clock, Duration life) {
        this.clock = clock;
        this.life = life;
    }

    /** An empty answer is not remembered. */
    public Optional<V> get(K key, Supplier<Optional<V>> ask) {
        Instant now = clock.instant();
        Map<K, Answer<V>> known = answers;
        known.values()
                .removeIf(answer -> Duration.between(answer.at(), now).abs().compareTo(life) > 0);
        Answer<V> remembered = known.get(key);
        if (remembered != null) {
            return Optional.of(remembered.value());
        }
        Optional<V> fresh = ask.get();
        fresh.ifPresent(value -> known.put(key, new Answer<>(value, now)));
        return fresh;
    }

    /** Forgets the answers that are still on their way, too. */
    public void forgetAll() {
        answers = new ConcurrentHashMap<>();
    }
}
