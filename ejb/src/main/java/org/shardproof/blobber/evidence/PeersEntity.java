package org.shardproof.blobber.evidence;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;
import org.shardproof.core.id.NodeId;

/** The addresses of the network's blobbers, one on each line. */
@Entity
@Table(name = "peers")
public class PeersEntity {
    @Id
    @Column(name = "node_id")
    private String nodeId;

    @Column
    private String urls;

    protected PeersEntity() {}

    PeersEntity(NodeId nodeId, List<String> urls) {
        this.nodeId = nodeId.hex();
        this.urls = String.join("\n", urls);
    }

    List<String> urls() {
        return urls.lines().toList();
    }
}
