package org.shardproof.blobber.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.Limits;

class ThrottleTest {
    private final AtomicLong nanos = new AtomicLong(-5);
    private final Throttle throttle =
            new Throttle(100L * Limits.BLOCK_BYTES, nanos::get, pause -> nanos.addAndGet(pause.toNanos()));

    private Duration read(int blocks) {
        long before = nanos.get();
        IntStream.range(0, blocks).forEach(block -> throttle.block());
        return Duration.ofNanos(nanos.get() - before);
    }

    @Test
    void itKeepsToTheRateAlsoAfterAPause() {
        assertThat(read(300)).isEqualTo(Duration.ofSeconds(3));

        nanos.addAndGet(Duration.ofHours(1).toNanos());

        assertThat(read(300)).isEqualTo(Duration.ofSeconds(3));
    }
}
