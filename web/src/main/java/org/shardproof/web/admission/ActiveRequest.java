package org.shardproof.web.admission;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * One request's thread, and how long its client keeps that waiting. The container's reads and writes block, and only an
 * interrupt ends one early. That would also close a database's files, so it is sent only during such a wait, and cleared
 * at its end.
 */
final class ActiveRequest {
    /** A client that moves this much a second does not fall behind. */
    static final long PACE_BYTES = 16 << 10;

    static final long NOT_WAITING = Long.MIN_VALUE;

    /** A fast start buys no more time than this. */
    private static final long LEAD_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** A read or a write, which returns how many bytes it moved. */
    interface Transfer {
        int run() throws IOException;
    }

    private final Thread thread = Thread.currentThread();
    private final WaitQueue lobby;
    private final LongSupplier nanoTime;
    private long lagNanos;
    private long since;
    private boolean waiting;
    private boolean interrupted;
    private volatile boolean seated;
    private volatile boolean cut;

    ActiveRequest(WaitQueue lobby, LongSupplier nanoTime) {
        this.lobby = lobby;
        this.nanoTime = nanoTime;
    }

    int await(Transfer transfer) throws IOException {
        boolean inLobby = !seated;
        int bytes = 0;
        begin();
        try {
            if (inLobby) {
                lobby.enter(this);
            }
            bytes = transfer.run();
            return bytes;
        } finally {
            end(Math.max(0, bytes));
            if (inLobby) {
                lobby.leave(this);
            }
        }
    }

    /** How many nanoseconds the client is behind the pace, if it is being waited for and can be cut off. */
    synchronized long lag() {
        return waiting && !interrupted ? lagNanos + nanoTime.getAsLong() - since : NOT_WAITING;
    }

    synchronized boolean hasFallenBehindBy(Duration time) {
        return lagNanos > time.toNanos();
    }

    /** Ends the wait and takes the seat away. Returns false if the wait has just ended by itself. */
    synchronized boolean cutOff() {
        if (!waiting) {
            return false;
        }
        cut = true;
        seated = false;
        interrupted = true;
        thread.interrupt();
        return true;
    }

    boolean isCut() {
        return cut;
    }

    void seat() {
        seated = true;
    }

    boolean isSeated() {
        return seated;
    }

    private synchronized void begin() {
        since = nanoTime.getAsLong();
        waiting = true;
    }

    private synchronized void end(long bytes) {
        waiting = false;
        long earned = TimeUnit.SECONDS.toNanos(bytes) / PACE_BYTES;
        lagNanos = Math.max(-LEAD_NANOS, lagNanos + nanoTime.getAsLong() - since - earned);
        if (interrupted) {
            interrupted = false;
            Thread.interrupted();
        }
    }

    /** Cuts off the one that is furthest behind, if that is by more than {@code graceNanos}. */
    static boolean cutSlowest(Iterable<ActiveRequest> visits, long graceNanos) {
        while (true) {
            ActiveRequest slowest = null;
            long worst = graceNanos;
            for (ActiveRequest visit : visits) {
                long lag = visit.lag();
                if (lag > worst) {
                    worst = lag;
                    slowest = visit;
                }
            }
            if (slowest == null || slowest.cutOff()) {
                return slowest != null;
            }
        }
    }
}
