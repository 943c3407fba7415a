package org.shardproof.ledger.allocation;

import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/**
 * Connects an adopted slot to its holder's chain of markers. A marker that a former ledger signed for a repair is
 * replaced by one of this ledger's, so that no validator or writer has to trust a key that is lost.
 */
public final class SlotResumption {
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final BookRepository books;

    public SlotResumption(AllocationRepository allocations, SlotRepository slots, BookRepository books) {
        this.allocations = allocations;
        this.slots = slots;
        this.books = books;
    }

    /** As for a repair, it is only ever for the tree that the owner last signed. */
    public WriteMarker renew(Round round, NodeId senderId, AllocationId allocationId) {
        AllocationVersion version = allocations.requireOpen(allocationId).version();
        WriteMarker.Tree tree = version.tree(awaiting(allocationId, senderId).index());
        return WriteMarker.next(null, allocationId, senderId, tree, version.timestamp(), round.ledger());
    }

    public void resume(Round round, NodeId senderId, AdoptionCall.ResumeSlot call) {
        WriteMarker marker = call.marker();
        AllocationEntity allocation = allocations.requireOpen(marker.allocationId());
        SlotEntity slot = awaiting(allocation.id(), senderId);
        PublicKey signer =
                call.repairId().isEmpty() ? allocation.owner() : round.ledger().publicKey();
        ShardproofException.require(
                marker.isChained() && marker.isFrom(signer, allocation.id(), senderId),
                ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                "the marker is neither the owner's nor this ledger's for this blobber");
        ShardproofException.require(
                Stream.of(call.seal(), call.previousSeal(), new Hash(call.repairId()))
                        .allMatch(hash -> hash.isEmpty() || hash.isWellFormed()),
                ErrorCode.INVALID_PARAMETERS,
                "a seal and a repair's id are hashes");
        slot.resume(call, allocation, round.number());
    }

    private SlotEntity awaiting(AllocationId allocationId, NodeId senderId) {
        return slots.of(allocationId).stream()
                .filter(slot -> slot.blobberId().equals(senderId)
                        && slot.marker() == null
                        && !slot.isCountersigned()
                        && books.view()
                                        .allocation(allocationId)
                                        .requireSlot(senderId)
                                        .used()
                                > 0)
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_OPERATION, "the sender holds no adopted slot that waits for its marker"));
    }
}
