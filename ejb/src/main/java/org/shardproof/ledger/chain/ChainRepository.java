package org.shardproof.ledger.chain;

import static java.util.Objects.requireNonNullElse;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.RoundHeader;

/** Stores rounds and transactions. */
public final class ChainRepository {

    private final EntityManager entities;

    /** A pending transaction, without its body. */
    public record Waiting(Hash hash, String clientId, Long nonce, Integer chars) {
        public Waiting(String hash, String clientId, Long nonce, Integer chars) {
            this(new Hash(hash), clientId, nonce, chars);
        }
    }

    /** An executed transaction's two leaves in its round's trees. */
    public record Leaves(Hash hash, Hash outputHash) {
        public Leaves(String hash, String outputHash) {
            this(new Hash(hash), new Hash(outputHash));
        }
    }

    /** Both are included. */
    public record Rounds(long first, long last) {}

    public ChainRepository(EntityManager entities) {
        this.entities = entities;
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

    public List<Waiting> waiting() {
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

    /** The round in which a transaction was executed, or 0 while it waits. */
    Optional<Long> roundOf(Hash hash) {
        return entities.createQuery("select t.roundNumber from TransactionEntity t where t.hash = ?1", Long.class)
                .setParameter(1, hash.hex())
                .getResultStream()
                .findFirst();
    }

    List<Long> pendingNonces(String clientId, long executed) {
        return entities.createQuery(
                        "select t.nonce from TransactionEntity t where t.clientId = ?1 and t.nonce > ?2", Long.class)
                .setParameter(1, clientId)
                .setParameter(2, executed)
                .getResultList();
    }

    /** How many of a wallet's transactions are applied, and wait only to be logged. */
    long appliedAhead(String clientId, long executed) {
        return entities.createQuery(
                        "select count(t) from TransactionEntity t where t.clientId = ?1 and t.nonce > ?2 and t.status = ?3",
                        Long.class)
                .setParameter(1, clientId)
                .setParameter(2, executed)
                .setParameter(3, Confirmation.SUCCESS)
                .getSingleResult();
    }

    /** The number of the first round that is still kept, or 0 if there is none. */
    public long oldestRound() {
        return requireNonNullElse(
                entities.createQuery("select min(r.number) from RoundEntity r", Long.class)
                        .getSingleResult(),
                0L);
    }

    /** The first round that is kept and was made at that Unix time or later, or else the next. */
    public long firstRoundSince(long time) {
        long low = Math.max(1, oldestRound());
        long high = height() + 1;
        while (low < high) {
            long middle = (low + high) / 2;
            if (header(middle).creationDate() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The rounds of a listing's period. Without a start, it has those that are no longer kept too. */
    public Rounds roundsOf(Listing listing) {
        return new Rounds(
                listing.from() <= 0 ? 1 : firstRoundSince(listing.from()),
                listing.to() >= latestTime() ? Long.MAX_VALUE : firstRoundSince(listing.to() + 1) - 1);
    }

    /** A round's Unix time, or 0 if it is not kept. */
    public long timeOf(long number) {
        RoundEntity round = entities.find(RoundEntity.class, number);
        return round == null ? 0 : round.header().creationDate();
    }

    /** The Unix time of the last round, which is 0 before the first. */
    public long latestTime() {
        return latest().map(RoundHeader::creationDate).orElse(0L);
    }

    TransactionEntity transaction(Hash hash) {
        return entities.find(TransactionEntity.class, hash.hex());
    }

    Optional<String> hashOf(String clientId, long nonce) {
        return entities.createQuery(
                        "select t.hash from TransactionEntity t where t.clientId = ?1 and t.nonce = ?2", String.class)
                .setParameter(1, clientId)
                .setParameter(2, nonce)
                .getResultStream()
                .findFirst();
    }

    List<Leaves> leaves(long round) {
        return entities.createQuery(
                        "select new " + Leaves.class.getName()
                                + "(t.hash, t.outputHash) from TransactionEntity t where t.roundNumber = ?1 order by t.roundPosition",
                        Leaves.class)
                .setParameter(1, round)
                .getResultList();
    }

    void add(TransactionEntity transaction) {
        entities.persist(transaction);
    }

    void add(RoundHeader header) {
        entities.persist(new RoundEntity(header));
    }

    /** Sends all changes so far to the database, so that one which it refuses fails now. */
    void flush() {
        entities.flush();
    }
}
