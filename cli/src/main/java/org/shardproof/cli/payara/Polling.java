package org.shardproof.cli.payara;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Waits for something that sends no signal. */
public final class Polling {
    private static final long PAUSE_MILLIS = 100;

    private Polling() {}

    /** Whether the condition came true within the limit. */
    public static boolean until(Duration limit, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start >= limit.toNanos()) {
                return false;
            }
            try {
                Thread.sleep(PAUSE_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new ShardproofException(ErrorCode.UNAVAILABLE, "interrupted while waiting for the server", e);
            }
        }
        return true;
    }
}
