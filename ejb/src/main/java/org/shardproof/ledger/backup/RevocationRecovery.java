package org.shardproof.ledger.backup;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.worker.BestEffort;

/**
 * Asks blobbers about the shares that are in force. It does so after every start, since a database that was put back with
 * other tools does not know that it was, and goes on until all of an allocation's blobbers have answered.
 */
public final class RevocationRecovery {
    private final NodeContext node;
    private final TransactionScope<RevocationService> scope;
    private @Nullable Set<AllocationId> unsettled;

    public RevocationRecovery(NodeContext node, TransactionScope<RevocationService> scope) {
        this.node = node;
        this.scope = scope;
    }

    public void step() {
        if (unsettled == null) {
            unsettled = new TreeSet<>(scope.read(RevocationService::allocationsWithShares));
        }
        Set<AllocationId> left = unsettled;
        BestEffort.forEach(List.copyOf(left), allocationId -> {
            if (settle(allocationId)) {
                left.remove(allocationId);
            }
        });
    }

    /** Returns whether every blobber has answered. */
    private boolean settle(AllocationId allocationId) {
        RevocationService.Inquiry inquiry = scope.read(service -> service.inquiry(allocationId));
        Parallel.Results<PieceChallenge.Party, Set<Hash>> answers = node.clients()
                .parallel()
                .each(
                        inquiry.blobbers(),
                        blobber -> node.clients().blobber(allocationId, blobber).revokedAmong(inquiry.tickets()));
        List<Hash> revoked = inquiry.tickets().stream()
                .filter(ticket -> answers.values().values().stream()
                                .filter(known -> known.contains(ticket))
                                .count()
                        >= inquiry.witnessesNeeded())
                .toList();
        if (!revoked.isEmpty()) {
            scope.update(service -> service.revoke(allocationId, revoked));
        }
        return answers.failures().isEmpty();
    }
}
