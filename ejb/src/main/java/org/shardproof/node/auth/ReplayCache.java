package org.shardproof.node.auth;

import java.util.Comparator;
import java.util.TreeSet;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;

/**
 * The requests that could be replayed. Any wallet can add to them, so there is a limit: past it the earliest is forgotten,
 * and nothing dated as early is served any more. That never shuts out a sender whose clock is right.
 */
final class ReplayCache {
    private static final long RIGHT_CLOCK_MILLIS = 30_000;

    private record Seen(long time, long digest) {
        static Seen of(Hash digest, long time) {
            return new Seen(time, Long.parseUnsignedLong(digest.hex(), 0, 16, 16));
        }
    }

    private static final Comparator<Seen> BY_TIME =
            Comparator.comparingLong(Seen::time).thenComparingLong(Seen::digest);

    private final int capacity;
    private final long windowMillis;
    private final TreeSet<Seen> due = new TreeSet<>(BY_TIME);

    /** Dated too far ahead to be forgotten soon, so they get only half of the room. */
    private final TreeSet<Seen> ahead = new TreeSet<>(BY_TIME);

    private long forgottenUpTo = Long.MIN_VALUE;

    ReplayCache(int capacity, long windowMillis) {
        this.capacity = capacity;
        this.windowMillis = windowMillis;
    }

    /** Returns false for a replay. {@code digest} is in hex, and covers the sender and the time. */
    synchronized boolean add(Hash digest, long time, long now) {
        while (!ahead.isEmpty() && ahead.first().time() <= now + RIGHT_CLOCK_MILLIS) {
            due.add(ahead.pollFirst());
        }
        while (!due.isEmpty() && due.first().time() < now - 2 * windowMillis) {
            due.pollFirst();
        }
        if (contains(digest, time)) {
            return false;
        }
        boolean early = time > now + RIGHT_CLOCK_MILLIS;
        requireRoom(time > forgottenUpTo && (!early || ahead.size() < capacity / 2));
        if (due.size() + ahead.size() >= capacity) {
            requireRoom(due.first().time() < now - RIGHT_CLOCK_MILLIS);
            forgottenUpTo = Math.max(forgottenUpTo, due.first().time());
            due.pollFirst();
        }
        return (early ? ahead : due).add(Seen.of(digest, time));
    }

    synchronized boolean contains(Hash digest, long time) {
        Seen request = Seen.of(digest, time);
        return due.contains(request) || ahead.contains(request);
    }

    private void requireRoom(boolean condition) {
        ShardproofException.require(
                condition,
                ErrorCode.TOO_MANY_REQUESTS,
                "the node remembers " + capacity
                        + " signed requests, and has no room for one of this time; check the clock");
    }
}
