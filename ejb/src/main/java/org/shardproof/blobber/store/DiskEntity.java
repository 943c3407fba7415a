package org.shardproof.blobber.store;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.id.NodeId;

/** The label of the disk that holds this blobber's shards. */
@Entity
@Table(name = "disk")
public class DiskEntity {
    @Id
    @Column(name = "node_id")
    private String nodeId;

    @Column(name = "disk_id")
    private String diskId;

    protected DiskEntity() {}

    DiskEntity(NodeId nodeId, String diskId) {
        this.nodeId = nodeId.hex();
        this.diskId = diskId;
    }

    String diskId() {
        return diskId;
    }
}
