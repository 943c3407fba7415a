package org.shardproof.ledger.lifecycle;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeService;
import org.shardproof.ledger.repair.RepairService;
import org.shardproof.node.share.ShareRepository;

/** Has allocations reviewed when they are due, and makes their records follow what the books say of them. */
public final class AllocationLifecycle {
    private static final int REVIEWS_PER_ROUND = 50;

    /** An allocation that is short of funds, or in grace, is looked at again this often. */
    private static final long RETRY_SECONDS = 10;

    /** No index has the dates, so they are not looked through in every round. */
    private static final int ROUNDS_BETWEEN_ROLLBACK_CHECKS = 10;

    private final EntityManager entities;
    private final Round round;
    private final AllocationRepository allocations;

    public AllocationLifecycle(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.allocations = new AllocationRepository(entities);
    }

    /** A review enters the log only if it changes something. */
    public void review(Consumer<Input> builtIn) {
        if (round.number() % ROUNDS_BETWEEN_ROLLBACK_CHECKS == 0) {
            closeRollbackWindows();
        }
        // Only a clock that has been set back leaves an expired allocation waiting longer than a retry.
        entities.createQuery(
                        "select a from AllocationEntity a where a.state = ?1 and a.reviewAt > ?2",
                        AllocationEntity.class)
                .setParameter(1, Allocation.State.EXPIRED)
                .setParameter(2, round.time() + RETRY_SECONDS)
                .getResultList()
                .forEach(AllocationEntity::reviewAtOnce);
        List<String> due = entities.createQuery(
                        "select a.id from AllocationEntity a where a.reviewAt <= ?1 order by a.reviewAt", String.class)
                .setParameter(1, round.time())
                .setMaxResults(REVIEWS_PER_ROUND)
                .getResultList();
        for (String id : due) {
            Books trial = new BookRepository(entities).draft(round);
            new AllocationRules(trial).review(id);
            if (trial.hasChanged()) {
                builtIn.accept(new Input.ReviewAllocation(id));
            }
            Allocation.Funding funding =
                    new BookRepository(entities).view().allocation(id).funding(0);
            long untilExpiry = funding.expirationDate() - round.time();
            allocations
                    .require(id)
                    .reviewNoSoonerThan(
                            round.time() + (untilExpiry > 0 ? Math.min(untilExpiry, RETRY_SECONDS) : RETRY_SECONDS));
        }
    }

    /** Blobbers delete what a commit replaced once they see this, so neither a clock nor a setting may open a window again. */
    private void closeRollbackWindows() {
        entities.createQuery(
                        "select a from AllocationEntity a where a.previous is not null and a.versionDated < ?1",
                        AllocationEntity.class)
                .setParameter(
                        1,
                        round.time()
                                - round.settings()
                                        .period(Setting.ROLLBACK_WINDOW_MILLIS)
                                        .toSeconds())
                .setMaxResults(REVIEWS_PER_ROUND)
                .getResultList()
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
        follow(change.allocationId());
    }

    /** After a change to the allocation's account. */
    public void follow(String allocationId) {
        AllocationEntity allocation = allocations.require(allocationId);
        AllocationAccount account = new BookRepository(entities).view().allocation(allocationId);
        allocation.follow(account);
        if (account.state().isClosed()) {
            new RestoreService(entities).stopWaitingUpTo(allocationId, Long.MAX_VALUE);
            for (SlotEntity slot : allocations.slots(allocationId)) {
                new ChallengeService(entities).release(slot.id(), round);
                new RepairService(entities).withdraw(slot, round);
                slot.close();
            }
        }
    }

    /** Deletes some of a closed allocation's records, of which there can be too many for one round. */
    public void clearClosed() {
        entities.createQuery("select a from AllocationEntity a where a.clearing = true", AllocationEntity.class)
                .setMaxResults(1)
                .getResultStream()
                .filter(allocation -> new ObjectRecords(entities, allocation.id()).clearSome())
                .forEach(allocation -> {
                    new ShareRepository(entities).clear(allocation.id());
                    allocation.cleared();
                });
    }
}
