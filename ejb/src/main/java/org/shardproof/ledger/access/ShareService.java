package org.shardproof.ledger.access;

import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.Successions;
import org.shardproof.node.share.ShareRepository;

/** Shares on the ledger, where they outlast any one blobber, and reach one that was away when they were revoked. */
public final class ShareService {
    private final ShareRepository shares;
    private final AllocationRepository allocations;

    public ShareService(ShareRepository shares, AllocationRepository allocations) {
        this.shares = shares;
        this.allocations = allocations;
    }

    public void add(String senderId, Share share) {
        checkOwner(senderId, share.allocationId());
        ShardproofException.require(
                shares.find(share.allocationId(), share.ticketHash())
                        .filter(Share::revoked)
                        .isEmpty(),
                ErrorCode.CONFLICT,
                "that ticket has been revoked; make a new one");
        shares.register(share);
    }

    public void revoke(String senderId, Input.RevokeShare which) {
        checkOwner(senderId, which.allocationId());
        ShardproofException.require(
                shares.revoke(which.allocationId(), which.pathHash(), which.clientId()),
                ErrorCode.NOT_FOUND,
                "there is no such share");
    }

    public Replies.Shares inForce(AllocationId allocationId, long now) {
        ObjectRecords records = allocations.objects(allocationId);
        return new Replies.Shares(shares.inForce(allocationId, now).stream()
                .map(share -> new Replies.SharedPath(
                        records.find(share.pathHash()).map(ObjectRecord::path).orElse(RemotePath.NONE), share))
                .toList());
    }

    Share requireInForce(AllocationId allocationId, AuthTicket ticket, long now) {
        List<Share> found = find(allocationId, ticket.digest(), ticket.coversAllObjects()).stream()
                .toList();
        Share.checkInForce(found, now);
        return found.get(0);
    }

    /** A share does not say what its ticket covers, so the caller does. */
    public Optional<Share> find(AllocationId allocationId, Hash ticketHash, boolean forAllObjects) {
        AuthTicket.expect(
                forAllObjects || !allocations.objects(allocationId).isMarked(),
                "the ticket ended when the allocation became a volume; ask the owner for a new ticket");
        // Only the allocation that is in use hears of a revocation.
        Successions successions = new Successions(allocations);
        AuthTicket.expect(
                !successions.isReplaced(allocationId)
                        && !successions.of(allocationId).copy(),
                "the allocation's shares have moved to a new layout, or are about to; try again");
        return shares.find(allocationId, ticketHash);
    }

    private void checkOwner(String senderId, AllocationId allocationId) {
        ShardproofException.require(
                allocations.requireOpen(allocationId).owner().id().equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the owner can share from an allocation");
        new Successions(allocations).of(allocationId).checkWritable();
    }
}
