package org.shardproof.core.books;

import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.ReadMarker;

/** Issuing, transfers and read pools. */
public final class WalletRules {
    private final Books books;

    public WalletRules(Books books) {
        this.books = books;
    }

    /** The only way in which coins are created. */
    void issue(String senderId, Input.Issue issue) {
        BookSettings settings = books.settings();
        ShardproofException.require(
                senderId.equals(settings.rules.operator()),
                ErrorCode.INVALID_OPERATION,
                "only the operator can issue credits");
        checkPayment(issue.to(), issue.amount());
        ShardproofException.require(
                issue.amount() <= Coins.SUPPLY - settings.issued,
                ErrorCode.LIMIT_EXCEEDED,
                "only " + Coins.credits(Coins.SUPPLY - settings.issued) + " can still be issued");
        settings.issued += issue.amount();
        books.account(issue.to()).balance += issue.amount();
    }

    void transfer(String senderId, String to, long amount) {
        checkPayment(to, amount);
        ShardproofException.require(!to.equals(senderId), ErrorCode.INVALID_PARAMETERS, "a wallet cannot pay itself");
        books.account(to).balance += books.account(senderId).debit(amount);
    }

    void lockForReads(String senderId, String targetId, long amount) {
        String reader = targetId.isEmpty() ? senderId : targetId;
        checkPayment(reader, amount);
        books.account(reader).readPool += books.account(senderId).debit(amount);
    }

    long unlockReads(String senderId) {
        WalletAccount account = books.account(senderId);
        long amount = account.readPool;
        ShardproofException.require(amount > 0, ErrorCode.INVALID_OPERATION, "the read pool is empty");
        account.readPool = 0;
        account.balance += amount;
        return amount;
    }

    /** Pays as much as the reader's pool holds. The counter moves on all the same, so a debt blocks nothing. */
    long payForReads(NodeId blobberId, ReadMarker marker) {
        AllocationAccount allocation = books.allocation(marker.allocationId());
        ProviderAccount blobber = books.provider(blobberId);
        marker.checkSigned(allocation.id, allocation.ownerId(), blobberId);
        ReadTotal total = books.orBlank(
                ReadTotal.class, ReadMarker.key(allocation.id, blobberId, marker.clientId()), ReadTotal::new);
        ShardproofException.require(
                marker.counter() >= total.blocks,
                ErrorCode.STALE_READ_MARKER,
                "the counter is at " + total.blocks + " already");

        // The sender may have lost its slot since the read.
        Optional<SlotAccount> slot = allocation.slotOf(blobberId);
        long price = slot.map(held -> held.readPrice).orElse(Math.min(blobber.readPrice, allocation.readRange.max()));
        WalletAccount reader = books.account(marker.clientId());
        long paid = Math.min(reader.readPool, Payments.read(total.blocks, marker.counter(), price));
        reader.readPool -= paid;
        blobber.reward(paid);
        if (marker.counter() > total.blocks) {
            slot.ifPresent(held -> allocation.count(held, blobber, Stats::read));
        }
        total.blocks = marker.counter();
        return paid;
    }

    private static void checkPayment(String to, long amount) {
        ShardproofException.require(
                Hashes.isHash(to) && !to.equals(Transaction.STORAGE_CONTRACT),
                ErrorCode.INVALID_PARAMETERS,
                "the recipient is not a wallet's id, which is 64 lower-case hex digits");
        ShardproofException.require(amount > 0, ErrorCode.INVALID_PARAMETERS, "the amount must be above 0");
    }
}
