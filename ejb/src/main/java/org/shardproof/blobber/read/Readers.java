package org.shardproof.blobber.read;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Gate;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.TreeNode;

/** Decides who may read what: the owner everything, a rebuilding blobber shards, and others what a ticket covers. */
public final class Readers {
    /** An admitted sender. Without a ticket, all of the allocation is open to it. */
    public record Access(
            Terms terms, String clientId, @Nullable AuthTicket ticket, boolean rebuilding) {
        /** Refuses an entry that is absent or not covered. */
        <N extends TreeNode<N>> N open(Optional<N> entry) {
            return ticket == null
                    ? entry.orElseThrow(
                            () -> new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such file"))
                    : entry.filter(ticket::covers).orElseThrow(AuthTicket::notCovered);
        }
    }

    private final Gate gate;
    private final Shares shares;

    public Readers(Gate gate, Shares shares) {
        this.gate = gate;
        this.shares = shares;
    }

    public Access admit(Gate.Sender sender, String ticket) {
        if (sender.isOwner()) {
            return new Access(sender.terms(), sender.id(), null, false);
        } else if (ticket.isEmpty()) {
            throw Gate.noAuthority();
        }
        AuthTicket parsed = AuthTicket.parse(ticket);
        shares.checkAdmits(sender, parsed);
        return new Access(sender.terms(), sender.id(), parsed, false);
    }

    public Access admitToShards(Gate.Sender sender, String ticket) {
        return !sender.isOwner() && ticket.isEmpty() && gate.isRebuilding(sender)
                ? new Access(sender.terms(), sender.id(), null, true)
                : admit(sender, ticket);
    }

    /** A Züs client pays without showing its ticket, so a share in its name has to do. */
    public void admitToPay(Gate.Sender sender, String ticket) {
        if (!ticket.isEmpty() || sender.terms().signedRequests() || !shares.names(sender)) {
            admit(sender, ticket);
        }
    }
}
