package org.shardproof.blobber.challenge;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.node.database.Database;

/**
 * The blobber's answers to challenges. Those that cannot be written to a full or failing disk stay in memory, so that
 * the blobber can go on proving.
 */
public final class AnswerRepository {
    private static final Logger LOG = Logger.getLogger(AnswerRepository.class.getName());

    private final Database database;
    private final Map<String, AnswerEntity> unsaved = new ConcurrentHashMap<>();

    public AnswerRepository(Database database) {
        this.database = database;
    }

    Optional<AnswerEntity> find(String challengeId) {
        return Optional.ofNullable(unsaved.get(challengeId))
                .or(() ->
                        database.read(entities -> Optional.ofNullable(entities.find(AnswerEntity.class, challengeId))));
    }

    /** Oldest first. */
    List<AnswerEntity> unsettled() {
        List<AnswerEntity> saved = database.read(entities -> entities.createQuery(
                        "select a from AnswerEntity a where a.outcome is null", AnswerEntity.class)
                .getResultList());
        return Stream.concat(
                        saved.stream().filter(row -> !unsaved.containsKey(row.challengeId())),
                        unsaved.values().stream().filter(row -> row.timing().outcome() == null))
                .sorted(Comparator.comparingLong(
                                (AnswerEntity row) -> row.timing().round())
                        .thenComparing(AnswerEntity::challengeId))
                .toList();
    }

    /** Newest first. */
    List<AnswerEntity> latest(int limit) {
        return database.read(entities -> entities.createQuery(
                        "select a from AnswerEntity a order by a.createdRound desc", AnswerEntity.class)
                .setMaxResults(limit)
                .getResultList());
    }

    void deleteSettledBefore(long round) {
        database.update(entities -> entities.createQuery(
                        "delete from AnswerEntity a where a.createdRound < ?1 and a.outcome is not null")
                .setParameter(1, round)
                .executeUpdate());
    }

    void update(String challengeId, Consumer<AnswerEntity> change) {
        AnswerEntity row = find(challengeId).orElseThrow();
        change.accept(row);
        save(List.of(row));
    }

    void save(List<AnswerEntity> rows) {
        rows.forEach(row -> unsaved.put(row.challengeId(), row));
        try {
            database.update(entities -> unsaved.values().forEach(entities::merge));
            unsaved.clear();
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.IO_ERROR) {
                throw e;
            }
            LOG.log(Level.FINE, "the answers stay in memory", e);
            // Only the record of its timing is lost with a settled one.
            unsaved.values().removeIf(row -> row.timing().outcome() != null);
        }
    }
}
