package org.shardproof.blobber.sync;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.BlobberInfo;

/** The blobber's settings as last read from the ledger, so that they hold across a restart while it is away. */
@Entity
@Table(name = "settings")
public class SettingsEntity {
    @Id
    private String id;

    @Column(name = "settings_json")
    private String body;

    protected SettingsEntity() {}

    SettingsEntity(BlobberInfo settings) {
        this.id = settings.id();
        this.body = Json.text(settings);
    }

    BlobberInfo settings() {
        return Json.parse(body, BlobberInfo.class);
    }
}
