package org.shardproof.ledger.backup;

import jakarta.persistence.EntityManager;
import org.shardproof.core.ledger.backup.BackupStatus;

/** Stores the {@link BackupStatus}. */
public final class BackupRepository {
    private final EntityManager entities;

    public BackupRepository(EntityManager entities) {
        this.entities = entities;
    }

    BackupStatus status() {
        BackupStatusEntity row = entities.find(BackupStatusEntity.class, BackupStatusEntity.ID);
        return row == null ? BackupStatus.NONE : row.status();
    }

    void store(BackupStatus status) {
        entities.merge(new BackupStatusEntity(status));
    }
}
