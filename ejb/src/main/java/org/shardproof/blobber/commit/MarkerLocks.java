package org.shardproof.blobber.commit;

import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.blobber.sync.History;
import org.shardproof.core.blobber.BlobberReplies;

/** Lets an allocation's writers take turns. Commits do not depend on it, so it lives in memory. */
public final class MarkerLocks {
    private static final long SECONDS = 30;

    private record Held(String connectionId, long since) {}

    private final Clock clock;
    private final History history;
    private final Map<String, Held> locks = new HashMap<>();

    public MarkerLocks(Clock clock, History history) {
        this.clock = clock;
        this.history = history;
    }

    public BlobberReplies.LockState lock(Terms terms, String connectionId) {
        if (terms.signedRequests() && isFree(terms)) {
            history.admitWriter(terms.allocationId());
        }
        return take(terms, connectionId);
    }

    public void unlock(Terms terms, String connectionId) {
        release(terms, connectionId);
        if (terms.signedRequests()) {
            history.writerLeft(terms.allocationId());
        }
    }

    private synchronized boolean isFree(Terms terms) {
        Held held = locks.get(terms.allocationId());
        return held == null || Math.abs(clock.instant().getEpochSecond() - held.since()) > SECONDS;
    }

    private synchronized BlobberReplies.LockState take(Terms terms, String connectionId) {
        Held held = locks.get(terms.allocationId());
        if (held != null && !held.connectionId().equals(connectionId) && !isFree(terms)) {
            return new BlobberReplies.LockState(BlobberReplies.LockState.BUSY, held.since());
        }
        long now = clock.instant().getEpochSecond();
        locks.put(terms.allocationId(), new Held(connectionId, now));
        return new BlobberReplies.LockState(BlobberReplies.LockState.GRANTED, now);
    }

    private synchronized void release(Terms terms, String connectionId) {
        locks.computeIfPresent(
                terms.allocationId(), (id, held) -> held.connectionId().equals(connectionId) ? null : held);
    }
}
