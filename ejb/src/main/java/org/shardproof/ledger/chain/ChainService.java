package org.shardproof.ledger.chain;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.MerklePath;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.ChainRepository.Leaves;

/** Queues transactions, and says what has become of them. */
public final class ChainService {
    private static final int NONCE_WINDOW = 10;
    private static final int SMALL_CALL_CHARS = 256 << 10;
    /** A quarter of a round, so that one wallet cannot fill the queue. */
    private static final int MOST_APPLIED_AHEAD = 50;

    private static final long DATE_WINDOW_SECONDS = 600;

    private final ChainRepository chain;
    private final BookRepository books;

    public ChainService(ChainRepository chain, BookRepository books) {
        this.chain = chain;
        this.books = books;
    }

    /** The checks that need no state. */
    public static void checkEnvelope(Transaction transaction, String ledgerId, long now) {
        ShardproofException.require(
                transaction.isAuthentic(), ErrorCode.INVALID_SIGNATURE, "the transaction is not signed by its sender");
        transaction.checkType();
        ShardproofException.require(
                transaction.carriesRecords() || transaction.transactionData().length() <= SMALL_CALL_CHARS,
                ErrorCode.LIMIT_EXCEEDED,
                "only a commit's records can be longer than " + SMALL_CALL_CHARS + " characters");
        refuseUnless(transaction.version().equals("1.0"), "the transaction's version is 1.0");
        refuseUnless(
                (transaction.chainId().isEmpty() || transaction.chainId().equals(ledgerId))
                        && transaction.isFor(ledgerId),
                "the transaction is for another ledger");
        refuseUnless(
                transaction.creationDate() >= now - DATE_WINDOW_SECONDS
                        && transaction.creationDate() <= now + DATE_WINDOW_SECONDS,
                "the transaction's date is more than " + DATE_WINDOW_SECONDS + " s from the ledger's");
    }

    /** Queues a transaction for the next round. Sending the same one again changes nothing. */
    public void accept(Transaction transaction) {
        if (chain.roundOf(transaction.hash()).isPresent()) {
            return;
        }
        long logged = nonce(transaction.clientId());
        long executed = logged + chain.appliedAhead(transaction.clientId(), logged);
        long nonce = transaction.transactionNonce();
        ShardproofException.require(
                nonce > executed
                        && nonce <= executed + NONCE_WINDOW
                        && !chain.pendingNonces(transaction.clientId(), executed)
                                .contains(nonce),
                ErrorCode.INVALID_NONCE,
                // At these first words, a Züs client reads its nonce again and retries.
                "invalid transaction nonce; it must be unused, and 1 to " + NONCE_WINDOW
                        + " above the account's, which is " + executed);
        chain.add(new TransactionEntity(transaction, chain.height()));
    }

    /** Whether it is a commit that is small enough to be applied while its sender waits for the reply. */
    public static boolean isQuickCommit(Transaction transaction) {
        return transaction.isCall()
                && transaction.function() == ContractFunction.COMMIT_OBJECTS
                && transaction.transactionValue() == 0
                && transaction.transactionData().length() <= SMALL_CALL_CHARS;
    }

    /**
     * Queues a commit that the caller applies in the same database transaction. It does nothing and returns false unless all of
     * the wallet's earlier transactions have been executed, so they keep their order, and the next rounds are sure to log it.
     */
    public boolean acceptAsApplied(Transaction commit) {
        long logged = nonce(commit.clientId());
        long ahead = chain.appliedAhead(commit.clientId(), logged);
        if (commit.transactionNonce() != logged + ahead + 1
                || ahead >= MOST_APPLIED_AHEAD
                || chain.hashOf(commit.clientId(), commit.transactionNonce()).isPresent()) {
            return false;
        }
        TransactionEntity row = new TransactionEntity(commit, chain.height());
        row.markApplied(commit);
        chain.add(row);
        return true;
    }

    public Replies.Account account(String clientId, long now) {
        long executed = nonce(clientId);
        List<Long> pending = chain.pendingNonces(clientId, executed);
        long next = executed + 1;
        while (pending.contains(next)) {
            next++;
        }
        String last = chain.hashOf(clientId, executed).orElse("");
        return new Replies.Account(
                clientId,
                last,
                chain.height(),
                now,
                books.view().account(clientId).balance(),
                executed,
                next);
    }

    public Confirmation confirmation(Hash hash) {
        long round = chain.roundOf(hash)
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such transaction"));
        ShardproofException.require(round > 0, ErrorCode.PENDING, "the transaction waits for its round");
        List<Leaves> leaves = chain.leaves(round);
        List<Hash> hashes = leaves.stream().map(Leaves::hash).toList();
        int index = hashes.indexOf(hash);
        return new Confirmation(
                hash,
                chain.header(round),
                chain.transaction(hash).receipt(),
                MerklePath.of(hashes, index),
                MerklePath.of(leaves.stream().map(Leaves::outputHash).toList(), index));
    }

    private long nonce(String clientId) {
        return books.view().account(clientId).nonce();
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }
}
