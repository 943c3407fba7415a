package org.shardproof.client;

import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;

/** A wallet's credits. Amounts are in coins, of which a credit has {@link #CREDIT}. */
public final class Credits {
    public static final long CREDIT = Coins.CREDIT;

    private final NodeClients clients;

    Credits(NodeClients clients) {
        this.clients = clients;
    }

    public long balance() {
        return clients.ledger().chain().account(clients.wallet().id()).balance();
    }

    public void send(String walletId, long coins) {
        ShardproofException.require(coins > 0, ErrorCode.INVALID_PARAMETERS, "the amount must be above 0");
        ShardproofException.require(
                Hashes.isHash(walletId), ErrorCode.INVALID_PARAMETERS, "a wallet's id is 64 lower-case hex digits");
        clients.ledger().chain().execute(Transaction.Draft.transfer(walletId, coins));
    }

    /** What blobbers that charge for reads can be paid from. */
    public long readPool() {
        return clients.ledger().readPool(clients.wallet().id());
    }

    public void lockForReads(long coins) {
        clients.ledger().execute(new Input.ReadPoolLock(""), coins);
    }

    /** Empties the read pool into the wallet, and returns how much that was. */
    public long unlockReads() {
        return Json.parse(clients.ledger().execute(new Input.ReadPoolUnlock()), Outputs.Paid.class)
                .amount();
    }
}
