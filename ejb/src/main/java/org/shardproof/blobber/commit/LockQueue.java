package org.shardproof.blobber.commit;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.BlobberReplies;

/** One allocation's write lock, and those who wait for it. Times are in milliseconds. */
final class LockQueue {
    private static final long EXPIRY = 30_000;
    private static final long REBUILD_LIMIT = Limits.REBUILD_LOCK_SECONDS * 1000L;

    /** A waiter that has not asked for this long has left. */
    private static final long WAITER_EXPIRY = 3000;

    /** A writer, identified by its upload session, or a rebuilding blobber, identified by its id. */
    record Claimant(String id, boolean rebuilds) {}

    private record Grant(Claimant holder, long taken, long renewed) {
        boolean holdsAt(long now) {
            return Math.abs(now - renewed) <= EXPIRY && (!holder.rebuilds() || Math.abs(now - taken) <= REBUILD_LIMIT);
        }
    }

    /** In order of arrival, with when each last asked. Otherwise a writer that never pauses would starve the rest. */
    private final Map<Claimant, Long> waiting = new LinkedHashMap<>();

    private final boolean fair;
    private @Nullable Grant grant;

    /**
     * After a rebuild held the lock, only writers get it for the same length of time, so that a rebuild cannot shut
     * them out.
     */
    private long writersOnlyFrom;

    private long writersOnlyUntil;

    /**
     * A fair lock is granted in order of arrival. That of a Züs client is not fair, because such a client pauses
     * between tries for longer than a waiter is remembered.
     */
    LockQueue(boolean fair) {
        this.fair = fair;
    }

    synchronized boolean isFree(long now) {
        if (grant != null && !grant.holdsAt(now)) {
            end(grant, Math.min(grant.renewed() + EXPIRY, grant.taken() + REBUILD_LIMIT));
        }
        return grant == null;
    }

    synchronized BlobberReplies.LockState take(Claimant claimant, long now) {
        waiting.values().removeIf(asked -> Math.abs(now - asked) > WAITER_EXPIRY);
        boolean free = isFree(now);
        if (grant != null && grant.holder().equals(claimant)) {
            return granted(new Grant(claimant, grant.taken(), now));
        }
        if (!claimant.rebuilds() || now < writersOnlyFrom || now >= writersOnlyUntil) {
            if (free && waiting.keySet().stream().findFirst().orElse(claimant).equals(claimant)) {
                waiting.remove(claimant);
                return granted(new Grant(claimant, now, now));
            } else if (fair && (waiting.containsKey(claimant) || waiting.size() < Limits.OPEN_CONNECTIONS)) {
                waiting.put(claimant, now);
            }
        }
        return new BlobberReplies.LockState(
                BlobberReplies.LockState.BUSY, (grant == null ? now : grant.renewed()) / 1000);
    }

    synchronized boolean isHeldBy(Claimant claimant) {
        return grant != null && grant.holder().equals(claimant);
    }

    synchronized void release(Claimant claimant, long now) {
        waiting.remove(claimant);
        if (!isFree(now) && grant != null && grant.holder().equals(claimant)) {
            end(grant, now);
        }
    }

    private BlobberReplies.LockState granted(Grant now) {
        grant = now;
        return new BlobberReplies.LockState(BlobberReplies.LockState.GRANTED, now.renewed() / 1000);
    }

    private void end(Grant ended, long at) {
        grant = null;
        if (ended.holder().rebuilds()) {
            writersOnlyFrom = at;
            writersOnlyUntil = at + (at - ended.taken());
        }
    }
}
