package org.shardproof.blobber.repair;

import java.util.concurrent.atomic.AtomicLong;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;

/** Counts the bytes that one execution of a rebuild has checked or written. */
final class ProgressCounter {
    /** Progress is public, so it is rounded down to this. Exact counts would reveal each file's size. */
    private static final long STEP = 1 << 20;

    private final long before;
    private final long startedAt;
    private final AtomicLong counted = new AtomicLong();

    /** {@code before} is what earlier executions have rebuilt. */
    ProgressCounter(long before, long nowMillis) {
        this.before = before;
        this.startedAt = nowMillis;
    }

    void count(long bytes) {
        counted.addAndGet(bytes);
    }

    RebuildProgress read(TaskState status, long nowMillis) {
        long millis = status == TaskState.HANDLING ? Math.max(0, nowMillis - startedAt) : 0;
        long bytes = counted.get() / STEP * STEP;
        return new RebuildProgress(
                status, before / STEP * STEP + bytes, millis == 0 ? 0 : (long) (bytes * 1000.0 / millis), millis);
    }
}
