package org.shardproof.ledger.backup;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.share.ShareRepository;

/** Ends the shares that blobbers remember as revoked, and that the ledger has in force because it was restored. */
public final class RevocationService {
    /** Long enough for a blobber that was away at the restore to come back. */
    private static final Duration JUST_RESTORED = Duration.ofDays(3);

    /** The tickets that an allocation has in force, and whom to ask about them. */
    record Inquiry(List<Hash> tickets, List<PieceChallenge.Party> blobbers, int witnessesNeeded) {}

    private final ShareRepository shares;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final BackupRepository backups;
    private final Instant now;

    public RevocationService(
            ShareRepository shares,
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            BackupRepository backups,
            Instant now) {
        this.shares = shares;
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.backups = backups;
        this.now = now;
    }

    List<AllocationId> allocationsWithShares() {
        return shares.allocationIds();
    }

    /**
     * A blobber cannot prove a revocation. If the ledger knows that it was restored, one blobber's word is enough, since a
     * share is made again more easily than a leak is undone. Otherwise it takes more than may lie.
     */
    Inquiry inquiry(AllocationId allocationId) {
        boolean restored =
                now.isBefore(Instant.ofEpochMilli(backups.status().restoredAt()).plus(JUST_RESTORED));
        return new Inquiry(
                shares.inForce(allocationId, now.getEpochSecond()).stream()
                        .map(Share::ticketHash)
                        .toList(),
                slots.of(allocationId).stream()
                        .map(slot -> nodes.require(slot.blobberId()).party())
                        .toList(),
                restored ? 1 : allocations.require(allocationId).layout().toleratedLiars() + 1);
    }

    void revoke(AllocationId allocationId, List<Hash> tickets) {
        tickets.forEach(ticket ->
                shares.find(allocationId, ticket).map(Share::asRevoked).ifPresent(shares::register));
    }
}
