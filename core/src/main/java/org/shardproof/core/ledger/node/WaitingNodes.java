package org.shardproof.core.ledger.node;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/**
 * The nodes that ask to register and have not been admitted. Anybody can ask, under any name and URL.
 *
 * @param incomplete whether others have asked, for which the list had no room
 */
public record WaitingNodes(List<Node> nodes, boolean incomplete) {
    public record Node(NodeId id, String name, Role role, String url) {}

    /** Refuses a name that another key may be asking under as well. */
    public Node named(String name) {
        List<Node> found =
                nodes.stream().filter(node -> node.name().equals(name)).toList();
        String advice = "; give the id and the role that 'shardproof up' prints on the node's own server";
        ShardproofException.require(
                !incomplete,
                ErrorCode.LIMIT_EXCEEDED,
                "more nodes ask to join than the ledger lists, so a name may not be the only one" + advice);
        ShardproofException.require(
                found.size() <= 1,
                ErrorCode.INVALID_OPERATION,
                found.size() + " nodes ask to join as '" + name + "'" + advice);
        return found.stream()
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "no node asks to join as '" + name + "'; 'shardproof node waiting' lists those that do"));
    }
}
