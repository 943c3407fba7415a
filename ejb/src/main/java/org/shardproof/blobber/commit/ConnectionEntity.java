package org.shardproof.blobber.commit;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.shardproof.core.crypto.Hashes;

/** A connection that may have staged data, and so has to be cleared if it is abandoned. */
@Entity
@Table(name = "open_connection")
public class ConnectionEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "connection_id")
    private String connectionId;

    @Column(name = "opened_at")
    private long openedAt;

    protected ConnectionEntity() {}

    ConnectionEntity(String allocationId, String connectionId, Instant now) {
        this.id = key(allocationId, connectionId);
        this.allocationId = allocationId;
        this.connectionId = connectionId;
        this.openedAt = now.toEpochMilli();
    }

    static String key(String allocationId, String connectionId) {
        return Hashes.sha3(Hashes.join(allocationId, connectionId));
    }

    String allocationId() {
        return allocationId;
    }

    String connectionId() {
        return connectionId;
    }
}
