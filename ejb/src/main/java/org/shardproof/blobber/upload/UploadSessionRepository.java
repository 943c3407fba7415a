package org.shardproof.blobber.upload;

import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.core.id.AllocationId;
import org.shardproof.node.database.Database;

/** The upload sessions that may have staged data, so that it is found again after a restart. */
public final class UploadSessionRepository {
    private final Database database;
    /** Every write syncs the database, so their rows go with the next one. A row without a folder does no harm. */
    private final Set<String> closed = ConcurrentHashMap.newKeySet();

    public UploadSessionRepository(Database database) {
        this.database = database;
    }

    List<UploadSessionEntity> all() {
        return database.read(
                entities -> entities.createQuery("select s from UploadSessionEntity s", UploadSessionEntity.class)
                        .getResultList());
    }

    List<UploadSessionEntity> openedBefore(Instant cutoff) {
        return database.read(entities -> entities.createQuery(
                        "select s from UploadSessionEntity s where s.openedAt < ?1", UploadSessionEntity.class)
                .setParameter(1, cutoff.toEpochMilli())
                .getResultList());
    }

    void save(AllocationId allocationId, String sessionId, Instant openedAt) {
        closed.remove(UploadSessionEntity.key(allocationId, sessionId));
        database.update(entities -> {
            removeClosed(entities);
            entities.merge(new UploadSessionEntity(allocationId, sessionId, openedAt));
        });
    }

    /** The row stays until the next {@link #save} or {@link #deleteClosed}. */
    void close(AllocationId allocationId, String sessionId) {
        String key = UploadSessionEntity.key(allocationId, sessionId);
        if (database.read(entities -> entities.find(UploadSessionEntity.class, key) != null)) {
            closed.add(key);
        }
    }

    void deleteClosed() {
        if (!closed.isEmpty()) {
            database.update(this::removeClosed);
        }
    }

    private void removeClosed(EntityManager entities) {
        for (String key : List.copyOf(closed)) {
            if (closed.remove(key)) {
                Optional.ofNullable(entities.find(UploadSessionEntity.class, key))
                        .ifPresent(entities::remove);
            }
        }
    }
}
