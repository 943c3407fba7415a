package org.shardproof.ledger.registry;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeEvent;

/** An event in a node's history. Each node's events are numbered from 1. */
@Entity
@Table(name = "node_event")
public class NodeEventEntity {
    @Id
    private String id;

    @Column(name = "node_id")
    private String nodeId;

    @Column(name = "event_number")
    private long number;

    @Column(name = "event_json")
    private String body;

    protected NodeEventEntity() {}

    NodeEventEntity(NodeId nodeId, long number, NodeEvent event) {
        this.id = Hashes.join(nodeId, number);
        this.nodeId = nodeId.hex();
        this.number = number;
        this.body = Json.text(event);
    }

    NodeEvent event() {
        return Json.parse(body, NodeEvent.class);
    }
}
