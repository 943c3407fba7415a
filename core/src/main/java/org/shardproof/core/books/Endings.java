package org.shardproof.core.books;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;

/** How an allocation ends in the books: cancelled by its owner, or finalized after its expiry. */
public final class Endings {
    private final Books books;
    private final AllocationRules allocations;

    public Endings(Books books) {
        this.books = books;
        this.allocations = new AllocationRules(books);
    }

    /** Until that round it is kept, challenged and paid for, but neither grows nor renews. */
    public void defer(String senderId, Input.Ending call, long endsInRound) {
        AllocationAccount allocation = allocations.requireOwned(senderId, call.allocationId());
        check(senderId, call, allocation);
        allocation.endsIn = endsInRound;
    }

    void endNow(String senderId, Input.Ending call) {
        AllocationAccount allocation = allocations.requireOpen(call.allocationId());
        check(senderId, call, allocation);
        close(allocation);
    }

    void resume(String senderId, AllocationId allocationId) {
        AllocationAccount allocation = allocations.requireOwned(senderId, allocationId);
        ShardproofException.require(
                allocation.endsIn > 0, ErrorCode.INVALID_OPERATION, "the allocation is not cancelled");
        allocation.endsIn = 0;
    }

    /** For one that is cancelled or has expired. */
    void review(AllocationAccount allocation) {
        if (allocation.endsIn > 0 ? books.round() >= allocation.endsIn : isPastGrace(allocation)) {
            close(allocation);
        }
    }

    static void checkNotCancelled(AllocationAccount allocation) {
        ShardproofException.require(
                allocation.endsIn == 0,
                ErrorCode.INVALID_OPERATION,
                "the allocation is cancelled; 'shardproof allocation resume' takes that back");
    }

    /** The grace period is the owner's, so only the owner can cut it short. */
    private void check(String senderId, Input.Ending call, AllocationAccount allocation) {
        boolean owner = allocation.ownerId().equals(senderId);
        checkNotCancelled(allocation);
        if (call instanceof Input.CancelAllocation) {
            expect(owner, "only the owner can change an allocation");
            expect(allocation.state == Allocation.State.ACTIVE, "the allocation has expired; finalize it instead");
        } else {
            expect(
                    owner || allocation.slotOf(new NodeId(senderId)).isPresent(),
                    "only its owner or one of its blobbers can finalize an allocation");
            expect(
                    allocation.state == Allocation.State.EXPIRED && books.now() >= allocation.expiry,
                    "the allocation has not expired");
            expect(owner || isPastGrace(allocation), "the allocation's grace period has not ended");
        }
    }

    /** Each blobber is paid by its rate of passes: for the time not yet decided, and its part of the minimum charge. */
    private void close(AllocationAccount allocation) {
        Earnings earnings = new Earnings(books);
        for (SlotAccount slot : allocation.slots) {
            earnings.release(allocation, slot);
            long due = slot.takeVested(books.now(), allocation.expiry);
            long earned = AllocationRules.byPassRate(slot, due);
            books.provider(slot.blobberId).reward(earned);
            allocation.takeBack(due - earned);
        }
        long minimum = Payments.fraction(
                allocation.sum(slot -> Payments.storage(slot.reserved, slot.writePrice, allocation.term)),
                Payments.CANCELLATION_CHARGE);
        allocation.slots.forEach(slot -> earnings.vacate(allocation, slot));
        long charge = Math.min(
                allocation.writePool,
                Math.max(0, minimum - Math.max(0, allocation.movedToChallenge - allocation.movedBack)));
        long prices = allocation.sum(slot -> slot.writePrice);
        for (SlotAccount slot : allocation.slots) {
            long part = AllocationRules.byPassRate(slot, Payments.share(charge, slot.writePrice, prices));
            allocation.writePool -= part;
            books.provider(slot.blobberId).reward(part);
        }
        books.account(allocation.ownerId()).balance += allocation.writePool;
        allocation.writePool = 0;
        allocation.state = allocation.state.ended();
    }

    private boolean isPastGrace(AllocationAccount allocation) {
        return books.round() - allocation.expiredIn >= books.rules().graceRounds();
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_OPERATION, otherwise);
    }
}
