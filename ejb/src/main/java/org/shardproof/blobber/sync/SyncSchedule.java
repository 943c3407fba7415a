package org.shardproof.blobber.sync;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.Rotation;

/**
 * Decides which allocations a blobber asks the ledger about: those that the ledger says have changed, and a fixed number of
 * others. Only after a start, its own or the ledger's, does it go through all.
 */
public final class SyncSchedule {
    /** Going through all is spread over so many steps, since every blobber does it at once when the ledger starts. */
    private static final int STEPS_FOR_ALL = 10;

    private static final int LEAST_PER_STEP = 10;

    private final LedgerClient ledger;
    private final NodeId blobberId;
    private final Set<AllocationId> backlog = new TreeSet<>();
    private final Set<AllocationId> unfinished = new TreeSet<>();
    private final Rotation<AllocationId> retries = new Rotation<>(LEAST_PER_STEP);

    /** What changes on the blobber's side alone, such as a folder that is put back, is found in this way. */
    private final Rotation<AllocationId> sweep = new Rotation<>(1);

    private volatile boolean startOver = true;
    private long round;
    private long ledgerStarted;

    public SyncSchedule(LedgerClient ledger, NodeId blobberId) {
        this.ledger = ledger;
        this.blobberId = blobberId;
    }

    /** For when the blobber's data may have been swapped. */
    public void startOver() {
        startOver = true;
    }

    /**
     * {@code local} are those of which the blobber has anything. {@code sync} says whether it is done with an allocation until
     * that next changes; one for which it is not, or throws, comes again.
     */
    public void step(Collection<AllocationId> local, Predicate<AllocationId> sync) {
        Replies.Changes changes = ledger.changes(blobberId, round);
        List<AllocationId> changed = changes.ids();
        if (startOver || changed == null || changes.ledgerStarted() != ledgerStarted || changes.round() < round) {
            backlog.addAll(ledger.allocationsHeldBy(blobberId));
            backlog.addAll(local);
            changed = round == 0 || changed == null ? List.of() : changed;
            startOver = false;
        }
        round = changes.round();
        ledgerStarted = changes.ledgerStarted();

        Set<AllocationId> due = new TreeSet<>(changed);
        backlog.stream()
                .limit(Math.max(LEAST_PER_STEP, Math.max(local.size(), backlog.size()) / STEPS_FOR_ALL + 1))
                .forEach(due::add);
        due.addAll(retries.next(unfinished));
        due.addAll(sweep.next(local));
        backlog.removeAll(due);
        unfinished.addAll(due);
        BestEffort.forEach(due, id -> {
            if (sync.test(id)) {
                unfinished.remove(id);
            }
        });
    }
}
