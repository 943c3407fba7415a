package org.shardproof.blobber.upload;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/** An upload session that may have staged data, and so has to be cleared if it is abandoned. */
@Entity
@Table(name = "open_connection")
public class UploadSessionEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "connection_id")
    private String sessionId;

    @Column(name = "opened_at")
    private long openedAt;

    protected UploadSessionEntity() {}

    UploadSessionEntity(AllocationId allocationId, String sessionId, Instant now) {
        this.id = key(allocationId, sessionId);
        this.allocationId = allocationId.hex();
        this.sessionId = sessionId;
        this.openedAt = now.toEpochMilli();
    }

    static String key(AllocationId allocationId, String sessionId) {
        return Hashes.sha3(Hashes.join(allocationId, sessionId)).hex();
    }

    AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    String sessionId() {
        return sessionId;
    }
}
