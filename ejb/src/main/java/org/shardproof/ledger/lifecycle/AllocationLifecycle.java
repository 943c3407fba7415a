package org.shardproof.ledger.lifecycle;

import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeRepository;
import org.shardproof.ledger.repair.RepairRepository;
import org.shardproof.node.share.ShareRepository;

/** Has allocations reviewed when they are due, and makes their records follow what the books say of them. */
public final class AllocationLifecycle {
    private static final int REVIEWS_PER_ROUND = 50;

    /** An allocation that is short of funds, or in grace, is looked at again this often. */
    private static final long RETRY_SECONDS = 10;

    /** No index has the dates, so they are not looked through in every round. */
    private static final int ROUNDS_BETWEEN_ROLLBACK_CHECKS = 10;

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final ChallengeRepository challenges;
    private final RepairRepository repairs;
    private final ShareRepository shares;
    private final BookRepository books;
    private final Round round;

    public AllocationLifecycle(
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            ChallengeRepository challenges,
            RepairRepository repairs,
            ShareRepository shares,
            BookRepository books,
            Round round) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.challenges = challenges;
        this.repairs = repairs;
        this.shares = shares;
        this.books = books;
        this.round = round;
    }

    /** A review enters the log only if it changes something. */
    public void review(Consumer<Input> builtIn) {
        if (round.number() % ROUNDS_BETWEEN_ROLLBACK_CHECKS == 0) {
            closeRollbackWindows();
        }
        // Only a clock that has been set back leaves an expired allocation waiting longer than a retry.
        allocations.expiredWithReviewAfter(round.time() + RETRY_SECONDS).forEach(AllocationEntity::reviewAtOnce);

        for (AllocationId id : allocations.dueForReview(round.time(), REVIEWS_PER_ROUND)) {
            Books trial = books.draft(round);
            new AllocationRules(trial).review(id);
            if (trial.hasChanged()) {
                builtIn.accept(new Input.ReviewAllocation(id));
            }
            Allocation.Funding funding = books.view().allocation(id).funding(0);
            long untilExpiry = funding.expirationDate() - round.time();
            allocations
                    .require(id)
                    .reviewNoSoonerThan(
                            round.time() + (untilExpiry > 0 ? Math.min(untilExpiry, RETRY_SECONDS) : RETRY_SECONDS));
        }
    }

    /** Blobbers delete what a commit replaced once they see this, so neither a clock nor a setting may open a window again. */
    private void closeRollbackWindows() {
        long window = round.settings().period(Setting.ROLLBACK_WINDOW_MILLIS).toSeconds();
        allocations
                .withRollbackOlderThan(round.time() - window, REVIEWS_PER_ROUND)
                .forEach(AllocationEntity::closeRollbackWindow);
    }

    /** Blobbers may not have redeemed the latest commit yet, so the books alone cannot tell whether a size is enough. */
    public void update(Input.UpdateAllocation change) {
        AllocationEntity allocation = allocations.require(change.allocationId());
        Long size = change.size();
        ShardproofException.require(
                size == null
                        || allocation.layout().shardSize(size)
                                >= allocation.version().size(),
                ErrorCode.MAX_ALLOCATION_SIZE,
                "the allocation holds more than that");
        syncWithBooks(change.allocationId());
    }

    /** After a change to the allocation's account. */
    public void syncWithBooks(AllocationId allocationId) {
        AllocationEntity allocation = allocations.require(allocationId);
        AllocationAccount account = books.view().allocation(allocationId);
        allocation.syncWith(account);
        if (account.state().isClosed()) {
            restores.stopWaitingUpTo(allocationId, Long.MAX_VALUE);
            for (SlotEntity slot : slots.of(allocationId)) {
                challenges.release(slot.id(), round);
                repairs.withdraw(slot, round);
                slot.close();
            }
        }
    }

    /** Deletes some of a closed allocation's records, of which there can be too many for one round. */
    public void clearClosed() {
        allocations
                .nextToClear()
                .filter(allocation -> allocations.objects(allocation.id()).clearSome())
                .ifPresent(allocation -> {
                    shares.clear(allocation.id());
                    allocation.markCleared();
                });
    }
}
