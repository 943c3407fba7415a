package org.shardproof.blobber.sync;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** The blobber's settings as last read from the ledger, so that they hold across a restart while it is away. */
@Entity
@Table(name = "settings")
public class SettingsEntity {
    @Id
    private String id;

    @Column
    private String url;

    protected SettingsEntity() {}

    SettingsEntity(String id, String url) {
        this.id = id;
        this.url = url;
    }

    String url() {
        return url;
    }
}
