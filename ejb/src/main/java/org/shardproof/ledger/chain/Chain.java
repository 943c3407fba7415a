package org.shardproof.ledger.chain;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Confirmation;
import org.shardproof.core.ledger.ContractFunction;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.RoundHeader;
import org.shardproof.core.ledger.Transaction;

/** The log: rounds, transactions and accounts. */
public final class Chain {
    private static final int NONCE_WINDOW = 10;
    private static final int SMALL_CALL_CHARS = 256 << 10;
    private static final long DATE_WINDOW_SECONDS = 600;

    private final EntityManager entities;

    /** A pending transaction, without its body. */
    public record Waiting(String hash, String clientId, Long nonce, Integer chars) {}

    /** A transaction's result, without its body. */
    public record Receipt(Long round, Integer status, String output) {}

    private record Named(String name) {}

    public Chain(EntityManager entities) {
        this.entities = entities;
    }

    /** The checks that need no state. */
    public static void checkEnvelope(Transaction transaction, String ledgerId, long now) {
        ShardproofException.require(
                transaction.isAuthentic(), ErrorCode.INVALID_SIGNATURE, "the transaction is not signed by its sender");
        String data = transaction.transactionData();
        ShardproofException.require(
                data.length() <= SMALL_CALL_CHARS
                        || Json.parse(data, Named.class).name().equals(ContractFunction.COMMIT_OBJECTS.wire()),
                ErrorCode.LIMIT_EXCEEDED,
                "only a commit's records can be longer than " + SMALL_CALL_CHARS + " characters");
        refuseUnless(
                transaction.chainId().isEmpty() || transaction.chainId().equals(ledgerId),
                "the transaction is for another ledger");
        refuseUnless(
                transaction.transactionType() == Transaction.CONTRACT_CALL
                        && transaction.toClientId().equals(Transaction.STORAGE_CONTRACT)
                        && transaction.transactionValue() == 0,
                "only calls to the storage contract, without a value, are accepted");
        refuseUnless(
                transaction.creationDate() >= now - DATE_WINDOW_SECONDS
                        && transaction.creationDate() <= now + DATE_WINDOW_SECONDS,
                "the transaction's date is more than " + DATE_WINDOW_SECONDS + " s from the ledger's");
    }

    /** Queues a transaction for the next round. Sending the same one again changes nothing. */
    public void accept(Transaction transaction) {
        if (receipt(transaction.hash()).isPresent()) {
            return;
        }
        long executed = nonce(transaction.clientId());
        long nonce = transaction.transactionNonce();
        ShardproofException.require(
                nonce > executed
                        && nonce <= executed + NONCE_WINDOW
                        && !pendingNonces(transaction.clientId(), executed).contains(nonce),
                ErrorCode.INVALID_NONCE,
                "the nonce must be unused, and 1 to " + NONCE_WINDOW + " above the account's, which is " + executed);
        entities.persist(new TransactionEntity(transaction, height()));
    }

    public Replies.Account account(String clientId, long now) {
        long executed = nonce(clientId);
        List<Long> pending = pendingNonces(clientId, executed);
        long next = executed + 1;
        while (pending.contains(next)) {
            next++;
        }
        return new Replies.Account(height(), now, executed, next);
    }

    public Confirmation confirmation(String hash) {
        Receipt receipt =
                receipt(hash).orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such transaction"));
        String blockHash = receipt.round() == 0 ? "" : header(receipt.round()).digest();
        return new Confirmation(hash, blockHash, receipt.round(), receipt.status(), receipt.output());
    }

    public Replies.Round round(long number) {
        RoundHeader header = header(number);
        List<String> hashes = entities.createQuery(
                        "select t.hash from TransactionEntity t where t.roundNumber = ?1 order by t.roundPosition",
                        String.class)
                .setParameter(1, number)
                .getResultList();
        return new Replies.Round(header.digest(), header, hashes);
    }

    /** The number of the last round, which is 0 before the first. */
    public long height() {
        Long last = entities.createQuery("select max(r.number) from RoundEntity r", Long.class)
                .getSingleResult();
        return last == null ? 0 : last;
    }

    RoundHeader header(long number) {
        RoundEntity round = entities.find(RoundEntity.class, number);
        if (round == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such round");
        }
        return round.header();
    }

    long nonce(String clientId) {
        AccountEntity account = entities.find(AccountEntity.class, clientId);
        return account == null ? 0 : account.nonce();
    }

    void advanceNonce(String clientId) {
        AccountEntity account = entities.find(AccountEntity.class, clientId);
        if (account == null) {
            account = new AccountEntity(clientId);
            entities.persist(account);
        }
        account.advance();
    }

    List<Waiting> waiting() {
        return entities.createQuery(
                        "select new " + Waiting.class.getName()
                                + "(t.hash, t.clientId, t.nonce, t.chars) from TransactionEntity t"
                                + " where t.roundNumber = 0 order by t.acceptedRound, t.nonce, t.hash",
                        Waiting.class)
                .getResultList();
    }

    void dropWaitingSince(long round) {
        entities.createQuery("delete from TransactionEntity t where t.roundNumber = 0 and t.acceptedRound < ?1")
                .setParameter(1, round)
                .executeUpdate();
    }

    private Optional<Receipt> receipt(String hash) {
        return entities.createQuery(
                        "select new " + Receipt.class.getName()
                                + "(t.roundNumber, t.status, t.output) from TransactionEntity t where t.hash = ?1",
                        Receipt.class)
                .setParameter(1, hash)
                .getResultStream()
                .findFirst();
    }

    private List<Long> pendingNonces(String clientId, long executed) {
        return entities.createQuery(
                        "select t.nonce from TransactionEntity t where t.clientId = ?1 and t.nonce > ?2", Long.class)
                .setParameter(1, clientId)
                .setParameter(2, executed)
                .getResultList();
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }
}
