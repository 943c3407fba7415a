package org.shardproof.web.admission;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * A request that is being served: its thread, and how long its client keeps that thread waiting. The container's reads and
 * writes block, and only an interrupt ends one early. An interrupt would also close a database's files, so it is sent only
 * during such a wait, and is cleared at its end.
 */
final class ActiveRequest {
    /** A client that moves this much a second does not fall behind. */
    static final long MIN_BYTES_PER_SECOND = 16 << 10;

    static final long NOT_WAITING = Long.MIN_VALUE;

    /** A fast start buys no more time than this. */
    private static final long LEAD_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** A read or a write, which returns how many bytes it moved. */
    interface Transfer {
        int run() throws IOException;
    }

    private final Thread thread = Thread.currentThread();
    private final WaitQueue waitQueue;
    private final LongSupplier nanoTime;
    private long lagNanos;
    private long since;
    private boolean waiting;
    private boolean interrupted;
    private volatile boolean permitted;
    private volatile boolean cut;

    ActiveRequest(WaitQueue waitQueue, LongSupplier nanoTime) {
        this.waitQueue = waitQueue;
        this.nanoTime = nanoTime;
    }

    int await(Transfer transfer) throws IOException {
        boolean queued = !permitted;
        int bytes = 0;
        begin();
        try {
            if (queued) {
                waitQueue.enter(this);
            }
            bytes = transfer.run();
            return bytes;
        } finally {
            end(Math.max(0, bytes));
            if (queued) {
                waitQueue.leave(this);
            }
        }
    }

    /** How many nanoseconds the client is behind the minimum speed, if it is being waited for and can be cut off. */
    synchronized long lag() {
        return waiting && !interrupted ? lagNanos + nanoTime.getAsLong() - since : NOT_WAITING;
    }

    synchronized boolean hasFallenBehindBy(Duration time) {
        return lagNanos > time.toNanos();
    }

    /** Ends the wait and takes the permit away. Returns false if the wait has just ended by itself. */
    synchronized boolean cutOff() {
        if (!waiting) {
            return false;
        }
        cut = true;
        permitted = false;
        interrupted = true;
        thread.interrupt();
        return true;
    }

    boolean isCutOff() {
        return cut;
    }

    void permit() {
        permitted = true;
    }

    boolean hasPermit() {
        return permitted;
    }

    private synchronized void begin() {
        since = nanoTime.getAsLong();
        waiting = true;
    }

    private synchronized void end(long bytes) {
        waiting = false;
        long earned = TimeUnit.SECONDS.toNanos(bytes) / MIN_BYTES_PER_SECOND;
        lagNanos = Math.max(-LEAD_NANOS, lagNanos + nanoTime.getAsLong() - since - earned);
        if (interrupted) {
            interrupted = false;
            Thread.interrupted();
        }
    }

    /** Cuts off the one that is furthest behind, if that is by more than {@code maxLagNanos}. */
    static boolean cutOffSlowest(Iterable<ActiveRequest> requests, long maxLagNanos) {
        while (true) {
            ActiveRequest slowest = null;
            long worst = maxLagNanos;
            for (ActiveRequest request : requests) {
                long lag = request.lag();
                if (lag > worst) {
                    worst = lag;
                    slowest = request;
                }
            }
            if (slowest == null || slowest.cutOff()) {
                return slowest != null;
            }
        }
    }
}
