package org.shardproof.blobber.repair;

import java.util.concurrent.atomic.AtomicLong;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;

/** Counts the bytes that one execution of a rebuild has checked or written. */
final class Meter {
    private final long before;
    private final long startedAt;
    private final AtomicLong counted = new AtomicLong();

    /** {@code before} is what earlier executions have rebuilt. */
    Meter(long before, long nowMillis) {
        this.before = before;
        this.startedAt = nowMillis;
    }

    void count(long bytes) {
        counted.addAndGet(bytes);
    }

    RebuildProgress read(TaskState status, long nowMillis) {
        long millis = status == TaskState.HANDLING ? Math.max(0, nowMillis - startedAt) : 0;
        return new RebuildProgress(
                status, before + counted.get(), millis == 0 ? 0 : (long) (counted.get() * 1000.0 / millis), millis);
    }
}
