package org.shardproof.gateway.browser;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Bounds the memory that downloads in progress hold. */
final class MemoryBudget {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    interface Work {
        void run() throws IOException;
    }

    private final long bytes;
    private final Semaphore freeKibibytes;

    MemoryBudget(long bytes) {
        this.bytes = bytes;
        this.freeKibibytes = new Semaphore(Math.toIntExact(bytes >> 10));
    }

    boolean canEverHold(long wanted) {
        return wanted <= bytes;
    }

    void holding(long wanted, Work work) throws IOException {
        int permits = Math.toIntExact(wanted >> 10);
        try {
            ShardproofException.require(
                    freeKibibytes.tryAcquire(permits, PATIENCE.toSeconds(), TimeUnit.SECONDS),
                    ErrorCode.TOO_MANY_REQUESTS,
                    "too many downloads are in progress; try again");
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
        try {
            work.run();
        } finally {
            freeKibibytes.release(permits);
        }
    }
}
