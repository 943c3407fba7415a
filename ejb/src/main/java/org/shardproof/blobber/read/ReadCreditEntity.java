package org.shardproof.blobber.read;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

/** The blocks that one reader has bought for one download session, and not yet read. */
@Entity
@Table(name = "read_credit")
public class ReadCreditEntity {
    @Id
    private String id;

    @Column
    private long blocks;

    @Column(name = "changed_at")
    private long changedAt;

    protected ReadCreditEntity() {}

    ReadCreditEntity(String id, long blocks, Instant now) {
        this.id = id;
        this.blocks = blocks;
        this.changedAt = now.toEpochMilli();
    }

    long blocks() {
        return blocks;
    }
}
