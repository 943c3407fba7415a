package org.shardproof.ledger.chain;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.MerklePath;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Transaction;

/** The log: rounds, transactions and accounts. */
public final class ChainRepository {
    private static final int NONCE_WINDOW = 10;
    private static final int SMALL_CALL_CHARS = 256 << 10;
    private static final long DATE_WINDOW_SECONDS = 600;

    private final EntityManager entities;

    /** A pending transaction, without its body. */
    public record Waiting(String hash, String clientId, Long nonce, Integer chars) {}

    /** An executed transaction's two leaves in its round's trees. */
    public record Leaves(String hash, String outputHash) {}

    public ChainRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** The checks that need no state. */
    public static void checkEnvelope(Transaction transaction, String ledgerId, long now) {
        ShardproofException.require(
                transaction.isAuthentic(), ErrorCode.INVALID_SIGNATURE, "the transaction is not signed by its sender");
        transaction.checkType();
        ShardproofException.require(
                isCommit(transaction) || transaction.transactionData().length() <= SMALL_CALL_CHARS,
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
        if (roundOf(transaction.hash()).isPresent()) {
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
        String last = entities.createQuery(
                        "select t.hash from TransactionEntity t where t.clientId = ?1 and t.nonce = ?2", String.class)
                .setParameter(1, clientId)
                .setParameter(2, executed)
                .getResultStream()
                .findFirst()
                .orElse("");
        return new Replies.Account(
                clientId,
                last,
                height(),
                now,
                new BookRepository(entities).view().account(clientId).balance(),
                executed,
                next);
    }

    public Confirmation confirmation(String hash) {
        long round =
                roundOf(hash).orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such transaction"));
        ShardproofException.require(round > 0, ErrorCode.PENDING, "the transaction waits for its round");
        List<Leaves> leaves = entities.createQuery(
                        "select new " + Leaves.class.getName()
                                + "(t.hash, t.outputHash) from TransactionEntity t where t.roundNumber = ?1 order by t.roundPosition",
                        Leaves.class)
                .setParameter(1, round)
                .getResultList();
        List<String> hashes = leaves.stream().map(Leaves::hash).toList();
        int index = hashes.indexOf(hash);
        return new Confirmation(
                hash,
                header(round),
                entities.find(TransactionEntity.class, hash).receipt(),
                MerklePath.of(hashes, index),
                MerklePath.of(leaves.stream().map(Leaves::outputHash).toList(), index));
    }

    /** With its receipts as they are stored, which must be redacted before anybody sees them. */
    public PublicLog.LoggedRound round(long number) {
        RoundHeader header = header(number);
        return new PublicLog.LoggedRound(
                header.digest(),
                header,
                entities.createQuery(
                                "select t from TransactionEntity t where t.roundNumber = ?1 order by t.roundPosition",
                                TransactionEntity.class)
                        .setParameter(1, number)
                        .getResultStream()
                        .map(TransactionEntity::receipt)
                        .toList());
    }

    public Optional<RoundHeader> latest() {
        long height = height();
        return height == 0 ? Optional.empty() : Optional.of(header(height));
    }

    /** The number of the last round, which is 0 before the first. */
    public long height() {
        Long last = entities.createQuery("select max(r.number) from RoundEntity r", Long.class)
                .getSingleResult();
        return last == null ? 0 : last;
    }

    public RoundHeader header(long number) {
        RoundEntity round = entities.find(RoundEntity.class, number);
        if (round == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such round");
        }
        return round.header();
    }

    long nonce(String clientId) {
        return new BookRepository(entities).view().account(clientId).nonce();
    }

    static boolean isCommit(Transaction transaction) {
        return transaction.isCall() && transaction.function().carriesRecords();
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

    private Optional<Long> roundOf(String hash) {
        return entities.createQuery("select t.roundNumber from TransactionEntity t where t.hash = ?1", Long.class)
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
