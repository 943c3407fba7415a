package org.shardproof.core.books;

import java.util.stream.LongStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** A wallet's coins, and the nonce of its last transaction. */
public final class WalletAccount extends BookEntry {
    long balance;
    long readPool;
    long nonce;

    WalletAccount() {}

    public long balance() {
        return balance;
    }

    public long readPool() {
        return readPool;
    }

    public long nonce() {
        return nonce;
    }

    /** Returns the amount, for the pool that it goes to. */
    long debit(long amount) {
        ShardproofException.require(amount >= 0, ErrorCode.INVALID_PARAMETERS, "an amount cannot be negative");
        ShardproofException.require(
                amount <= balance,
                ErrorCode.INSUFFICIENT_BALANCE,
                "this takes " + Coins.credits(amount) + ", and the wallet has " + Coins.text(balance));
        balance -= amount;
        return amount;
    }

    @Override
    LongStream pools() {
        return LongStream.of(balance, readPool);
    }
}
