package org.shardproof.gateway;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Bounds the uploads in progress, each of which holds up to 3 MiB, to a quarter of the heap. */
public final class UploadLimit {
    private static final long BYTES_EACH = 3 << 20;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** One upload's place. */
    public interface Permit extends AutoCloseable {
        @Override
        void close();
    }

    private final int most =
            (int) Math.max(4, Math.min(Gateway.THREADS / 2, Runtime.getRuntime().maxMemory() / 4 / BYTES_EACH));
    private final Semaphore free = new Semaphore(most, true);

    /** Waits for a place, and in the end throws {@code TOO_MANY_REQUESTS}. */
    public Permit acquire() {
        try {
            if (free.tryAcquire(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                return free::release;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new ShardproofException(ErrorCode.TOO_MANY_REQUESTS, most + " uploads are in progress; try again");
    }

    public long most() {
        return most;
    }

    long inProgress() {
        return (long) most - free.availablePermits();
    }
}
