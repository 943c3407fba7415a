package org.shardproof.blobber.repair;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Lets only the latest job work on an allocation. Two would write the same files, and a busy Batch runtime can report a job as
 * ended while it still runs. So a new job revokes the permits of earlier ones, and waits until their current step has ended.
 */
final class LatestJobLock {
    private final AtomicLong latest = new AtomicLong();

    Permit takeOver() {
        return new Permit();
    }

    final class Permit {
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
