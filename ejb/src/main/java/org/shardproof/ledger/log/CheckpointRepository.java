package org.shardproof.ledger.log;

import static java.util.Objects.requireNonNullElse;

import jakarta.persistence.EntityManager;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;

/** Stores the pages of checkpoints, and deletes the part of the log that lies before one. */
public final class CheckpointRepository {

    private final EntityManager entities;

    public CheckpointRepository(EntityManager entities) {
        this.entities = entities;
    }

    public BookPage page(long round, String after) {
        CheckpointEntity row = entities.find(CheckpointEntity.class, CheckpointEntity.key(round, after));
        if (row == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such checkpoint is kept");
        }
        return row.page();
    }

    /** The round of that checkpoint, or 0 if there is none. */
    public long latestUpTo(long round) {
        return number("select max(c.roundNumber) from CheckpointEntity c where c.roundNumber <= ?1", round);
    }

    /** The round of that checkpoint, or 0 if there is none. */
    long earliestFrom(long round) {
        return number("select min(c.roundNumber) from CheckpointEntity c where c.roundNumber >= ?1", round);
    }

    /** The row is let go of at once, since all pages together could fill the heap. */
    void add(long round, String after, BookPage page) {
        CheckpointEntity row = new CheckpointEntity(round, after, page);
        entities.persist(row);
        entities.flush();
        entities.detach(row);
    }

    /** Rounds, transactions and checkpoints, and the challenges and repairs that have ended. */
    void deleteHistoryBefore(long round) {
        // What is pending or open has round 0.
        Stream.of(
                        "TransactionEntity e where e.roundNumber > 0 and e.roundNumber",
                        "RoundEntity e where e.number",
                        "CheckpointEntity e where e.roundNumber",
                        "ChallengeEntity e where e.settledRound > 0 and e.settledRound",
                        "AvailabilityEntity e where e.repeatRound = 0 and e.settledRound > 0 and e.settledRound",
                        "RepairEntity e where e.closedRound > 0 and e.closedRound")
                .forEach(rows -> entities.createQuery("delete from " + rows + " < ?1")
                        .setParameter(1, round)
                        .executeUpdate());
    }

    private long number(String query, long parameter) {
        return requireNonNullElse(
                entities.createQuery(query, Long.class)
                        .setParameter(1, parameter)
                        .getSingleResult(),
                0L);
    }
}
