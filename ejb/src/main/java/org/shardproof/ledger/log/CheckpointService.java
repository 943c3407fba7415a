package org.shardproof.ledger.log;

import static java.util.Objects.requireNonNullElse;

import jakarta.persistence.EntityManager;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/** Copies the books now and then, so that the rounds before the copy can go and the rest can still be replayed. */
public final class CheckpointService {
    private static final int ROUNDS_PRUNED_AT_ONCE = 200;

    private final EntityManager entities;

    public CheckpointService(EntityManager entities) {
        this.entities = entities;
    }

    /** Before anything else in the round. Returns the call that puts the copy's hash under the ledger's signature. */
    public Optional<Input> takeIfDue(Round round) {
        if (round.number() % round.settings().get(Setting.CHECKPOINT_ROUNDS) != 0) {
            return Optional.empty();
        }
        String hash = "";
        String after = "";
        do {
            BookPage page = new BookRepository(entities).page(round.number() - 1, after);
            for (BookPage.Line line : page.entries()) {
                hash = line.hashOnto(hash);
            }
            CheckpointEntity row = new CheckpointEntity(round.number(), after, page);
            entities.persist(row);
            entities.flush();
            entities.detach(row);
            after = page.next();
        } while (!after.isEmpty());
        return Optional.of(new Input.Checkpoint(round.number(), hash));
    }

    /** Deletes some of what lies before the newest checkpoint that is older than the retention. */
    public void prune(Round round) {
        long keptFrom = number(
                "select max(c.roundNumber) from CheckpointEntity c where c.roundNumber <= ?1",
                round.number() - round.settings().get(Setting.RETENTION_ROUNDS));
        long oldest = oldestRound();
        if (oldest >= keptFrom) {
            return;
        }
        long cut = Math.min(keptFrom, oldest + ROUNDS_PRUNED_AT_ONCE);
        // What is pending or open has round 0.
        Stream.of(
                        "TransactionEntity e where e.roundNumber > 0 and e.roundNumber",
                        "RoundEntity e where e.number",
                        "CheckpointEntity e where e.roundNumber",
                        "ChallengeEntity e where e.settledRound > 0 and e.settledRound",
                        "AvailabilityEntity e where e.repeatRound = 0 and e.settledRound > 0 and e.settledRound",
                        "RepairEntity e where e.closedRound > 0 and e.closedRound")
                .forEach(rows -> entities.createQuery("delete from " + rows + " < ?1")
                        .setParameter(1, cut)
                        .executeUpdate());
    }

    /** The first round that a replay can start from. */
    long start() {
        long oldest = oldestRound();
        return oldest <= 1
                ? 1
                : number("select min(c.roundNumber) from CheckpointEntity c where c.roundNumber >= ?1", oldest);
    }

    BookPage page(long round, String after) {
        CheckpointEntity row = entities.find(CheckpointEntity.class, CheckpointEntity.key(round, after));
        if (row == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such checkpoint is kept");
        }
        return row.page();
    }

    long oldestRound() {
        return requireNonNullElse(
                entities.createQuery("select min(r.number) from RoundEntity r", Long.class)
                        .getSingleResult(),
                0L);
    }

    private long number(String query, long parameter) {
        return requireNonNullElse(
                entities.createQuery(query, Long.class)
                        .setParameter(1, parameter)
                        .getSingleResult(),
                0L);
    }
}
