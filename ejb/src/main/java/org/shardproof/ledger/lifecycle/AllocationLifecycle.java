package org.shardproof.ledger.lifecycle;

import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.Endings;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.allocation.Successions;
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
            long protectedSeconds = allocations.objects(id).protection().seconds();
            new AllocationRules(trial).review(id, protectedSeconds);
            if (trial.hasChanged()) {
                builtIn.accept(new Input.ReviewAllocation(id, protectedSeconds));
            }
            AllocationAccount account = books.view().allocation(id);
            long untilEnd = allocations
                    .require(id)
                    .cancellation()
                    .map(given -> Math.max(1, given.endsAt() - round.time()))
                    .orElse(account.funding(0).expirationDate() - round.time());
            allocations
                    .require(id)
                    .reviewNoSoonerThan(Math.max(
                            account.nextReview(protectedSeconds),
                            round.time() + (untilEnd > 0 ? Math.min(untilEnd, RETRY_SECONDS) : RETRY_SECONDS)));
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

    /** An owner's call leaves time to take it back, if there is data to lose. Returns the output that says so. */
    public Optional<Outputs.EndDeferred> end(Transaction transaction, Input.Ending call) {
        AllocationEntity allocation = allocations.requireOpen(call.allocationId());
        new Successions(allocations).checkEnding(allocation, call);
        boolean byOwner = allocation.owner().id().equals(transaction.clientId());
        ObjectRecords records = allocations.objects(allocation.id());
        Protection protection = records.protection();
        if (byOwner && !protection.allowsCancel(round.time())) {
            throw protection.refusalOfCancel();
        }
        boolean deferred = byOwner
                && (records.files() > 0
                        || restores.isPending(allocation.id())
                        || books.view().allocation(allocation.id()).storesData());
        long endsInRound = round.number() + (deferred ? round.settings().get(Setting.CANCEL_GRACE_ROUNDS) : 0);
        long endsAt = round.time()
                + (deferred
                        ? round.settings().rounds(Setting.CANCEL_GRACE_ROUNDS).toSeconds()
                        : 0);
        books.update(round, draft -> {
            if (deferred) {
                call.function().checkCallable(false, transaction.transactionValue());
                new Endings(draft).defer(transaction.clientId(), call, endsInRound);
            } else {
                new Bookkeeper(draft, round.ledger().id()).post(transaction, call);
            }
        });
        allocation.setCancellation(byOwner ? new Cancellation(transaction, endsInRound, endsAt) : null);
        syncWithBooks(allocation.id());
        return deferred ? Optional.of(new Outputs.EndDeferred(endsInRound)) : Optional.empty();
    }

    public void resume(AllocationId allocationId) {
        allocations.require(allocationId).setCancellation(null);
        syncWithBooks(allocationId);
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
