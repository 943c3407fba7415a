package org.shardproof.core.ledger.node;

import java.util.List;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/** What a deployment hosts. {@code vectorBytes} counts what it has coded with the Vector API kernel, in {@code vectorNanos}. */
public record HostInfo(List<Node> nodes, String pace, String kernel, long vectorBytes, long vectorNanos) {

    public record Node(String name, NodeId id, Role role, String url, boolean running) {}
}
