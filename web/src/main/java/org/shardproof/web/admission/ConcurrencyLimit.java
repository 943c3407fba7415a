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

/** One traffic class's share of the threads and of the heap. When either runs short, the slowest client is cut off. */
final class ConcurrencyLimit {
    private static final long UNCOUNTED_BYTES = 2L * Limits.SMALL_BODY_BYTES;
    private static final long RECHECK_MILLIS = 50;

    private final int permits;
    private final long bytes;
    private final long maxLagNanos;
    private final Duration maxWait;
    private final Map<ActiveRequest, Long> reserved = new HashMap<>();
    private final Deque<ActiveRequest> queue = new ArrayDeque<>();

    /** A client may be {@code maxLag} behind and keep its permit. A request waits up to {@code maxWait} for its heap. */
    ConcurrencyLimit(int permits, long bytes, Duration maxLag, Duration maxWait) {
        this.permits = permits;
        this.bytes = bytes;
        this.maxLagNanos = maxLag.toNanos();
        this.maxWait = maxWait;
    }

    /** Call {@link #release} afterwards, also if this throws. */
    synchronized void acquire(ActiveRequest request, long wanted) {
        List<ActiveRequest> permitted =
                reserved.keySet().stream().filter(ActiveRequest::hasPermit).toList();
        ShardproofException.require(
                permitted.size() < permits || ActiveRequest.cutOffSlowest(permitted, maxLagNanos),
                ErrorCode.TOO_MANY_REQUESTS,
                "the server takes " + permits + " such requests at once; try again");
        request.permit();
        reserved.put(request, 0L);
        reserve(request, wanted, maxWait);
    }

    /** For a request that has its permit. One that holds heap gets no more, since two such could wait for each other. */
    synchronized void reserve(ActiveRequest request, long wanted, Duration patience) {
        if (wanted > UNCOUNTED_BYTES && reserved.getOrDefault(request, 0L) == 0) {
            // The other half of the permits stays free for small requests.
            requireHeap(queue.size() < permits / 2);
            queue.add(request);
            try {
                awaitBytes(request, Math.min(wanted, bytes), patience);
            } catch (InterruptedException e) {
                throw Parallel.interrupted(e);
            } finally {
                queue.remove(request);
                notifyAll();
            }
        }
    }

    synchronized void release(ActiveRequest request) {
        reserved.remove(request);
        notifyAll();
    }

    /** In order of arrival, or smaller requests would keep a large one out for ever. */
    private void awaitBytes(ActiveRequest request, long wanted, Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!request.equals(queue.peek()) || wanted > free()) {
            if (request.equals(queue.peek())) {
                ActiveRequest.cutOffSlowest(
                        reserved.entrySet().stream()
                                .filter(holder -> holder.getValue() > 0)
                                .map(Map.Entry::getKey)
                                .toList(),
                        maxLagNanos);
            }
            requireHeap(deadline - System.nanoTime() > 0);
            TimeUnit.MILLISECONDS.timedWait(this, RECHECK_MILLIS);
        }
        reserved.put(request, wanted);
    }

    private long free() {
        return bytes - reserved.values().stream().mapToLong(Long::longValue).sum();
    }

    private void requireHeap(boolean condition) {
        ShardproofException.require(
                condition,
                ErrorCode.TOO_MANY_REQUESTS,
                "the server holds " + (bytes >> 20) + " MiB of such requests and replies at once; try again");
    }
}
