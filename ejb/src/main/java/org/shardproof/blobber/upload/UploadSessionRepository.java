package org.shardproof.blobber.upload;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.id.AllocationId;
import org.shardproof.node.database.Database;

/** The upload sessions that may have staged data, so that it is found again after a restart. */
public final class UploadSessionRepository {
    private final Database database;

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
        database.update(entities -> entities.merge(new UploadSessionEntity(allocationId, sessionId, openedAt)));
    }

    /** Looks first, because every write syncs the database, even one that changes nothing. */
    void delete(AllocationId allocationId, String sessionId) {
        String key = UploadSessionEntity.key(allocationId, sessionId);
        if (database.read(entities -> entities.find(UploadSessionEntity.class, key) != null)) {
            database.update(entities -> Optional.ofNullable(entities.find(UploadSessionEntity.class, key))
                    .ifPresent(entities::remove));
        }
    }
}
