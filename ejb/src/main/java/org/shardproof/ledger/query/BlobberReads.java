package org.shardproof.ledger.query;

import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.ledger.wiring.Repositories;
import org.shardproof.node.database.TransactionScope;

/** What blobbers ask in order to keep up with the ledger. {@code started} is when this server started, in milliseconds. */
public record BlobberReads(TransactionScope<Repositories> scope, long started) {
    public Replies.AllocationIds allocationsHeldBy(NodeId blobberId, String after) {
        return new Replies.AllocationIds(scope.read(stored -> stored.slots().allocationsHeldBy(blobberId, after)));
    }

    public Replies.Changes changes(NodeId blobberId, long afterRound) {
        return scope.read(stored -> new Replies.Changes(
                stored.chain().height(),
                started,
                stored.changes().after(afterRound, blobberId).orElse(null)));
    }

    public Replies.Peers peers(long knownRound) {
        return scope.read(stored -> stored.nodes().peers(knownRound));
    }
}
