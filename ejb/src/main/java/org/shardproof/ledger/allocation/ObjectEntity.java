package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The record of one file or directory, and the version in which it last changed. */
@Entity
@Table(name = "object_record")
public class ObjectEntity {
    @Id
    @Column(name = "lookup_hash")
    private String lookupHash;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "parent_hash")
    private String parentHash;

    @Column(name = "object_type")
    private String objectType;

    @Column
    private String name;

    @Column
    private long blocks;

    @Column(name = "whole_blocks")
    private long wholeBlocks;

    @Column
    private long bytes;

    @Column(name = "whole_bytes")
    private long wholeBytes;

    @Column(name = "version")
    private long changedIn;

    @Column(name = "record_json")
    private String body;

    protected ObjectEntity() {}

    ObjectEntity(String allocationId, ObjectRecord record, long version) {
        this.lookupHash = RemotePath.lookupHash(allocationId, record.path());
        this.allocationId = allocationId;
        this.parentHash = RemotePath.lookupHash(allocationId, RemotePath.parent(record.path()));
        this.objectType = record.type();
        this.name = RemotePath.name(record.path());
        this.blocks = record.numOfBlocks();
        this.wholeBlocks = record.whole() == null ? 0 : record.blocks(Layout.PRIMARY);
        this.bytes = record.size();
        this.wholeBytes = record.actualFileSize();
        this.changedIn = version;
        this.body = Json.text(record);
    }
}
