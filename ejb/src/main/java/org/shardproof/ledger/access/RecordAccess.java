package org.shardproof.ledger.access;

import java.util.function.Function;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.repair.RepairRepository;

/** Decides who may read an allocation's records, which name the owner's objects. */
public final class RecordAccess {
    /** An authenticated sender, with the {@link MinClient} level that it states. */
    public record Reader(String id, long level) {}

    private final NodeId ledgerId;
    private final AllocationRepository allocations;
    private final RepairRepository repairs;
    private final ShareService shares;
    private final Function<AllocationId, Allocation> views;
    private final long now;

    public RecordAccess(
            NodeId ledgerId,
            AllocationRepository allocations,
            RepairRepository repairs,
            ShareService shares,
            Function<AllocationId, Allocation> views,
            long now) {
        this.ledgerId = ledgerId;
        this.allocations = allocations;
        this.repairs = repairs;
        this.shares = shares;
        this.views = views;
        this.now = now;
    }

    /** The allocation's blobbers keep a copy of its records, and a volume's former ones check their successors by them. */
    public void admitToObjects(AllocationId allocationId, Reader reader) {
        NodeId node = new NodeId(reader.id());
        if (allocations.require(allocationId).owner().id().equals(reader.id())
                || (views.apply(allocationId).slotOf(node).isEmpty() && !hasLeftVolume(allocationId, node))) {
            admit(allocationId, reader);
        }
    }

    private boolean hasLeftVolume(AllocationId allocationId, NodeId blobberId) {
        return allocations.objects(allocationId).isMarked()
                && repairs.latestOf(allocationId).stream()
                        .anyMatch(repair -> repair.order().fromId().equals(blobberId));
    }

    /** Admits the owner, a blobber with a repair order, and the ledger's own console. Only the owner's level matters. */
    public void admit(AllocationId allocationId, Reader reader) {
        if (allocations.require(allocationId).owner().id().equals(reader.id())) {
            checkLevel(allocationId, reader);
            return;
        }
        NodeId node = new NodeId(reader.id());
        ShardproofException.require(
                ledgerId.equals(node)
                        || views.apply(allocationId).repairBy(node).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "only the owner, or a blobber with a repair order, can read an allocation's records");
    }

    /** With a ticket for all objects, a directory that has just been removed is empty, as it is for the owner. */
    public void admitToDirectory(AllocationId allocationId, Hash lookupHash, AuthTicket ticket, Reader reader) {
        if (ticket.coversAllObjects()) {
            admitHolder(allocationId, ticket, reader);
        } else {
            open(allocationId, lookupHash, ticket, reader);
        }
    }

    /** The record with that lookup hash, if the ticket opens it to the reader. */
    public ObjectRecord open(AllocationId allocationId, Hash lookupHash, AuthTicket ticket, Reader reader) {
        Share share = admitHolder(allocationId, ticket, reader);
        // A path has another hash after a recode.
        return allocations
                .objects(allocationId)
                .find(lookupHash.equals(ticket.filePathHash()) ? share.pathHash() : lookupHash)
                .filter(ticket::covers)
                .orElseThrow(AuthTicket::notCovered);
    }

    /** The holder of a ticket for all objects checks them against the signed version, and so needs all of that. */
    public Allocation allocation(AllocationId allocationId, AuthTicket ticket, String holderId) {
        shares.requireInForce(allocationId, checkTicket(allocationId, ticket, holderId), now);
        Allocation allocation = views.apply(allocationId);
        return ticket.coversAllObjects() ? allocation : Redaction.of(allocation);
    }

    /** Returns it if the owner has issued it for that holder, whether or not its share is in force. */
    public AuthTicket checkTicket(AllocationId allocationId, AuthTicket ticket, String holderId) {
        AllocationEntity allocation = allocations.require(allocationId);
        boolean inherited = !ticket.allocationId().equals(allocationId)
                && allocation.lineage().earlier().contains(ticket.allocationId());
        ticket.checkAdmits(holderId, allocation.owner(), inherited ? ticket.allocationId() : allocationId, now);
        return ticket;
    }

    /** The level comes before the share, since a new ticket would be of no use to an old client. */
    private Share admitHolder(AllocationId allocationId, AuthTicket ticket, Reader reader) {
        checkTicket(allocationId, ticket, reader.id());
        checkLevel(allocationId, reader);
        return shares.requireInForce(allocationId, ticket, now);
    }

    private void checkLevel(AllocationId allocationId, Reader reader) {
        MinClient.checkAdmits(allocations.objects(allocationId).minClient(), reader.level());
    }
}
