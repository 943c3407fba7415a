package org.shardproof.node.version;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** A recorded version, as the ledger and the allocation's blobbers keep it. */
@Entity
@Table(name = "recorded_version")
public class VersionEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "version_number")
    private long number;

    @Column
    private long dated;

    @Column
    private int chars;

    @Column(name = "version_json")
    private String body;

    protected VersionEntity() {}

    VersionEntity(RecordedVersion version) {
        this.id = Hashes.join(version.allocationId(), version.number());
        this.allocationId = version.allocationId().hex();
        this.number = version.number();
        this.dated = version.dated();
        this.body = Json.text(version);
        this.chars = body.length();
    }
}
