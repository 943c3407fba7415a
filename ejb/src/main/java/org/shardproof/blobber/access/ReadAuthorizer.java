package org.shardproof.blobber.access;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.TreeNode;

/** Decides who may read what: the owner everything, a rebuilding blobber shards, and others what a ticket covers. */
public final class ReadAuthorizer {
    /** An admitted sender. Without a ticket, all of the allocation is open to it. */
    public record Access(
            SlotTerms terms, String clientId, @Nullable AuthTicket ticket, boolean rebuilding) {
        /** Refuses an entry that is absent or not covered. */
        public <N extends TreeNode<N>> N open(Optional<N> entry) {
            return ticket == null || ticket.coversAllObjects()
                    ? entry.orElseThrow(
                            () -> new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such file"))
                    : entry.filter(ticket::covers).orElseThrow(AuthTicket::notCovered);
        }
    }

    private final AccessControl accessControl;
    private final Shares shares;

    public ReadAuthorizer(AccessControl accessControl, Shares shares) {
        this.accessControl = accessControl;
        this.shares = shares;
    }

    public Access admit(AccessControl.Sender sender, String ticket) {
        if (sender.isOwner()) {
            return new Access(sender.terms(), sender.id(), null, false);
        } else if (ticket.isEmpty()) {
            throw AccessControl.noAuthority();
        }
        AuthTicket parsed = AuthTicket.parse(ticket);
        shares.checkAdmits(sender, parsed);
        return new Access(sender.terms(), sender.id(), parsed, false);
    }

    public Access admitToShards(AccessControl.Sender sender, String ticket) {
        return !sender.isOwner() && ticket.isEmpty() && accessControl.isRebuilding(sender)
                ? new Access(sender.terms(), sender.id(), null, true)
                : admit(sender, ticket);
    }

    /**
     * A Züs client pays without showing its ticket. Where blocks have a price, any wallet may therefore buy them, though it can
     * read none without a ticket. Where they are free, anybody could fill the books with markers, so the wallet needs a share.
     */
    public void admitToPay(AccessControl.Sender sender, String ticket) {
        SlotTerms terms = sender.terms();
        if (!ticket.isEmpty() || terms.signedRequests() || (terms.readPrice() == 0 && !shares.hasShareFor(sender))) {
            admit(sender, ticket);
        }
    }
}
