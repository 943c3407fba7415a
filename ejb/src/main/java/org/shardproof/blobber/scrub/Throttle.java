package org.shardproof.blobber.scrub;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.shardproof.core.Limits;

/** Slows reading down to a rate. It saves up no time, so a pause is never followed by a burst. */
final class Throttle {
    private static final long SHORTEST_SLEEP_NANOS = 20_000_000;

    private final long nanosPerBlock;
    private final LongSupplier nanos;
    private final Consumer<Duration> sleep;
    private long due;

    Throttle(long bytesPerSecond, LongSupplier nanos, Consumer<Duration> sleep) {
        this.nanosPerBlock = Limits.BLOCK_BYTES * 1_000_000_000L / bytesPerSecond;
        this.nanos = nanos;
        this.sleep = sleep;
        this.due = nanos.getAsLong();
    }

    void block() {
        long now = nanos.getAsLong();
        due = (due - now < 0 ? now : due) + nanosPerBlock;
        if (due - now > SHORTEST_SLEEP_NANOS) {
            sleep.accept(Duration.ofNanos(due - now));
        }
    }
}
