package org.shardproof.simulation.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** A machine's wall clock: the scheduler's time, and an error that can jump. */
public final class SkewedClock extends Clock {
    private final Scheduler scheduler;
    private long skewMillis;

    public SkewedClock(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    public void skew(Duration error) {
        skewMillis = error.toMillis();
    }

    @Override
    public long millis() {
        return scheduler.now() + skewMillis;
    }

    @Override
    public Instant instant() {
        return Instant.ofEpochMilli(millis());
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        throw new UnsupportedOperationException();
    }
}
