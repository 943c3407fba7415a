package org.shardproof.simulation.ambient;

import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** The JDK's clocks, for woven code. */
public final class Clocks {
    private Clocks() {}

    public static long nanoTime() {
        return TimeUnit.MILLISECONDS.toNanos(World.current().scheduler().now());
    }

    public static long currentTimeMillis() {
        return World.current().scheduler().life().clock().millis();
    }

    public static Instant now() {
        return Instant.ofEpochMilli(currentTimeMillis());
    }

    public static Clock systemUTC() {
        return World.current().scheduler().life().clock();
    }
}
