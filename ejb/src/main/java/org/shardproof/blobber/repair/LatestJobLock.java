package org.shardproof.blobber.repair;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Which job may work on an allocation. Two would write the same files, and a busy Batch runtime can report a job as ended
 * while it still runs. So each new job ends the turn of those before it, and waits for the step that they are in.
 */
final class LatestJobLock {
    private final AtomicLong latest = new AtomicLong();

    Turn next() {
        return new Turn();
    }

    final class Turn {
        private final long number = latest.incrementAndGet();

        <T> T get(Supplier<T> step) {
            synchronized (LatestJobLock.this) {
                ShardproofException.require(
                        number == latest.get(), ErrorCode.CONFLICT, "a later job has taken the rebuild over");
                return step.get();
            }
        }

        void run(Runnable step) {
            get(() -> {
                step.run();
                return true;
            });
        }
    }
}
