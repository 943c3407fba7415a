package org.shardproof.blobber.commit;

import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** Lets an allocation's writers and rebuilds take turns. Commits do not depend on it, so it lives in memory. */
public final class WriteLocks {
    private final Clock clock;
    private final RecordReplica replica;
    private final LocalSlots localSlots;
    private final Map<AllocationId, LockQueue> locks = new ConcurrentHashMap<>();

    public WriteLocks(Clock clock, RecordReplica replica, LocalSlots localSlots) {
        this.localSlots = localSlots;
        this.clock = clock;
        this.replica = replica;
    }

    /** {@code seenVersion} is the number that the ledger has shown the writer, or -1. The grant has the marker that it must follow. */
    public BlobberReplies.LockState lock(SlotTerms terms, String sessionId, long seenVersion) {
        if (terms.signedRequests() && queueOf(terms).isFree(clock.millis())) {
            replica.checkLedgerIsCurrent(terms.allocationId(), seenVersion);
        }
        BlobberReplies.LockState state = queueOf(terms).take(new LockQueue.Claimant(sessionId, false), clock.millis());
        return terms.signedRequests() && state.isGranted()
                ? localSlots.read(
                        terms.allocationId(),
                        local -> new BlobberReplies.LockState(state.status(), state.createdAt(), local.latestMarker()))
                : state;
    }

    /** The writer may have had a version recorded, and not have published it. */
    public void unlock(SlotTerms terms, String sessionId) {
        release(terms, sessionId);
        if (terms.signedRequests()) {
            replica.tryToFetch(terms.allocationId());
        }
    }

    public void release(SlotTerms terms, String sessionId) {
        queueOf(terms).release(new LockQueue.Claimant(sessionId, false), clock.millis());
    }

    public BlobberReplies.LockState lockForRebuild(SlotTerms terms, NodeId blobberId) {
        return queueOf(terms).take(new LockQueue.Claimant(blobberId.hex(), true), clock.millis());
    }

    public boolean isHeldByRebuild(SlotTerms terms, NodeId blobberId) {
        return queueOf(terms).isHeldBy(new LockQueue.Claimant(blobberId.hex(), true));
    }

    public void unlockForRebuild(SlotTerms terms, NodeId blobberId) {
        queueOf(terms).release(new LockQueue.Claimant(blobberId.hex(), true), clock.millis());
    }

    private LockQueue queueOf(SlotTerms terms) {
        return locks.computeIfAbsent(terms.allocationId(), id -> new LockQueue(terms.signedRequests()));
    }
}
