package org.shardproof.ledger.backup;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.backup.BackupStatus;

/** The one row with the {@link BackupStatus}. */
@Entity
@Table(name = "backup_status")
public class BackupStatusEntity {
    static final int ID = 1;

    @Id
    private int id;

    @Column(name = "status_json")
    private String body;

    protected BackupStatusEntity() {}

    BackupStatusEntity(BackupStatus status) {
        this.id = ID;
        this.body = Json.text(status);
    }

    BackupStatus status() {
        return Json.parse(body, BackupStatus.class);
    }
}
