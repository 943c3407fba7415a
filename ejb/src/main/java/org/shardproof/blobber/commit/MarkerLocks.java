package org.shardproof.blobber.commit;

import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.blobber.BlobberReplies;

/** Lets an allocation's writers take turns. Commits do not depend on it, so it lives in memory. */
public final class MarkerLocks {
    private static final long SECONDS = 30;

    private record Held(String connectionId, long since) {}

    private final Clock clock;
    private final Map<String, Held> locks = new HashMap<>();

    public MarkerLocks(Clock clock) {
        this.clock = clock;
    }

    public synchronized BlobberReplies.LockState lock(Terms terms, String connectionId) {
        long now = clock.instant().getEpochSecond();
        Held held = locks.get(terms.allocationId());
        if (held != null && !held.connectionId().equals(connectionId) && Math.abs(now - held.since()) <= SECONDS) {
            return new BlobberReplies.LockState(BlobberReplies.LockState.BUSY, held.since());
        }
        locks.put(terms.allocationId(), new Held(connectionId, now));
        return new BlobberReplies.LockState(BlobberReplies.LockState.GRANTED, now);
    }

    public synchronized void unlock(Terms terms, String connectionId) {
        locks.computeIfPresent(
                terms.allocationId(), (id, held) -> held.connectionId().equals(connectionId) ? null : held);
    }
}
