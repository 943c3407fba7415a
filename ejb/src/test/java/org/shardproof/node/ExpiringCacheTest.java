package org.shardproof.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiringCacheTest {
    private Instant now = Instant.parse("2030-01-01T00:00:00Z");
    private final InstantSource time = () -> now;
    private final ExpiringCache<String, String> cache =
            new ExpiringCache<>(time.withZone(ZoneOffset.UTC), Duration.ofSeconds(5));

    @ParameterizedTest
    @CsvSource({"4, old", "6, new", "-3600, new"})
    void anAnswerLastsItsLifeWhicheverWayTheClockMoves(long seconds, String expected) {
        get("old");

        now = now.plusSeconds(seconds);

        assertThat(get("new")).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"3, 1, old", "3, 3, new", "9, 0, new"})
    void theWaitForAnAnswerCountsAgainstItsLife(long waited, long later, String expected) {
        cache.get("key", () -> {
            now = now.plusSeconds(waited);
            return Optional.of("old");
        });

        now = now.plusSeconds(later);

        assertThat(get("new")).isEqualTo(expected);
    }

    @Test
    void anEmptyAnswerIsNotKept() {
        assertThat(cache.get("key", Optional::empty)).isEmpty();

        assertThat(get("new")).isEqualTo("new");
    }

    @Test
    void anAnswerOnItsWayIsForgottenToo() {
        cache.get("key", () -> {
            cache.forgetAll();
            return Optional.of("old");
        });

        assertThat(get("new")).isEqualTo("new");
    }

    private String get(String answer) {
        return cache.get("key", () -> Optional.of(answer)).orElseThrow();
    }
}
