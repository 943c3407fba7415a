package org.shardproof.blobber.commit;

import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.blobber.sync.History;
import org.shardproof.core.blobber.BlobberReplies;

/** Lets an allocation's writers and rebuilds take turns. Commits do not depend on it, so it lives in memory. */
public final class MarkerLocks {
    private final Clock clock;
    private final History history;
    private final Map<String, LockQueue> locks = new ConcurrentHashMap<>();

    public MarkerLocks(Clock clock, History history) {
        this.clock = clock;
        this.history = history;
    }

    public BlobberReplies.LockState lock(Terms terms, String connectionId) {
        if (terms.signedRequests() && queueOf(terms).isFree(clock.millis())) {
            history.admitWriter(terms.allocationId());
        }
        return queueOf(terms).take(new LockQueue.Claimant(connectionId, false), clock.millis());
    }

    public void unlock(Terms terms, String connectionId) {
        queueOf(terms).release(new LockQueue.Claimant(connectionId, false), clock.millis());
        if (terms.signedRequests()) {
            history.writerLeft(terms.allocationId());
        }
    }

    public BlobberReplies.LockState lockForRebuild(Terms terms, String blobberId) {
        return queueOf(terms).take(new LockQueue.Claimant(blobberId, true), clock.millis());
    }

    public boolean isHeldByRebuild(Terms terms, String blobberId) {
        return queueOf(terms).isHeldBy(new LockQueue.Claimant(blobberId, true));
    }

    public void unlockForRebuild(Terms terms, String blobberId) {
        queueOf(terms).release(new LockQueue.Claimant(blobberId, true), clock.millis());
    }

    private LockQueue queueOf(Terms terms) {
        return locks.computeIfAbsent(terms.allocationId(), id -> new LockQueue(terms.signedRequests()));
    }
}
