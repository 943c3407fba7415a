package org.shardproof.ledger.repair;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** Asks the targets of repairs how far they are. Their answers are not checked, since they decide nothing but an alert. */
public final class ProgressPoller {

    private final NodeContext node;
    private final TransactionScope<ProgressTracker> scope;

    public ProgressPoller(NodeContext node, TransactionScope<ProgressTracker> scope) {
        this.node = node;
        this.scope = scope;
    }

    public void step() {
        List<ProgressTracker.Target> due = scope.read(ProgressTracker::due);
        if (due.isEmpty() && !scope.read(ProgressTracker::hasObsoleteRows)) {
            return;
        }
        Map<String, RebuildProgress> answers = new ConcurrentHashMap<>();
        // One target's repairs are asked about in turn, so that one that hangs holds one thread, and only once.
        node.clients().parallel().each(due, target -> {
            target.repairIds().forEach(id -> ask(target.blobber(), id, answers));
            return true;
        });
        scope.update(tracker -> {
            tracker.removeObsoleteRows();
            due.forEach(target -> tracker.record(target, answers));
        });
    }

    private void ask(PieceChallenge.Party blobber, String repairId, Map<String, RebuildProgress> answers) {
        try {
            answers.put(repairId, node.clients().progress(blobber, repairId));
        } catch (ShardproofException e) {
            // It has yet to take this order up, and may well be at the others.
            if (e.code() != ErrorCode.NOT_FOUND) {
                throw e;
            }
        }
    }
}
