package org.shardproof.node.records;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;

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

    ObjectEntity(AllocationId allocationId, ObjectRecord record, long version) {
        this.lookupHash = record.path().lookupHash(allocationId).hex();
        this.allocationId = allocationId.hex();
        this.parentHash = record.path().parent().lookupHash(allocationId).hex();
        this.objectType = record.type();
        this.name = record.path().name();
        this.blocks = record.numOfBlocks();
        this.wholeBlocks = record.whole() == null ? 0 : record.blocks(Layout.PRIMARY);
        this.bytes = record.size();
        this.wholeBytes = record.actualFileSize();
        this.changedIn = version;
        this.body = Json.text(record);
    }
}
