package org.shardproof.web.admission;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/** One lane's share of the threads and of the heap. When either is short, a client that has fallen behind makes room. */
final class ConcurrencyLimit {
    private static final long UNCOUNTED_BYTES = 2L * Limits.SMALL_BODY_BYTES;
    private static final long LOOK_AGAIN_MILLIS = 50;

    private final int seats;
    private final long bytes;
    private final long graceNanos;
    private final Duration patience;
    private final Map<ActiveRequest, Long> held = new HashMap<>();
    private final Deque<ActiveRequest> queue = new ArrayDeque<>();

    /** A client may be {@code grace} behind and keep its seat. A request waits up to {@code patience} for its bytes. */
    ConcurrencyLimit(int seats, long bytes, Duration grace, Duration patience) {
        this.seats = seats;
        this.bytes = bytes;
        this.graceNanos = grace.toNanos();
        this.patience = patience;
    }

    /** Call {@link #leave} afterwards, also if this throws. */
    synchronized void take(ActiveRequest visit, long wanted) {
        List<ActiveRequest> seated =
                held.keySet().stream().filter(ActiveRequest::isSeated).toList();
        ShardproofException.require(
                seated.size() < seats || ActiveRequest.cutSlowest(seated, graceNanos),
                ErrorCode.TOO_MANY_REQUESTS,
                "the server takes " + seats + " such requests at once; try again");
        visit.seat();
        held.put(visit, 0L);
        if (wanted > UNCOUNTED_BYTES) {
            // The other half of the seats stays free for small requests.
            requireRoom(queue.size() < seats / 2);
            queue.add(visit);
            try {
                awaitBytes(visit, Math.min(wanted, bytes));
            } catch (InterruptedException e) {
                throw Parallel.interrupted(e);
            } finally {
                queue.remove(visit);
                notifyAll();
            }
        }
    }

    synchronized void leave(ActiveRequest visit) {
        held.remove(visit);
        notifyAll();
    }

    /** In order of arrival, or smaller requests would keep a large one out for ever. */
    private void awaitBytes(ActiveRequest visit, long wanted) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!visit.equals(queue.peek()) || wanted > free()) {
            if (visit.equals(queue.peek())) {
                ActiveRequest.cutSlowest(
                        held.entrySet().stream()
                                .filter(holder -> holder.getValue() > 0)
                                .map(Map.Entry::getKey)
                                .toList(),
                        graceNanos);
            }
            requireRoom(deadline - System.nanoTime() > 0);
            TimeUnit.MILLISECONDS.timedWait(this, LOOK_AGAIN_MILLIS);
        }
        held.put(visit, wanted);
    }

    private long free() {
        return bytes - held.values().stream().mapToLong(Long::longValue).sum();
    }

    private void requireRoom(boolean condition) {
        ShardproofException.require(
                condition,
                ErrorCode.TOO_MANY_REQUESTS,
                "the server holds " + (bytes >> 20) + " MiB of such requests and replies at once; try again");
    }
}
