package org.shardproof.core.id;

import static java.util.Objects.requireNonNull;

import org.shardproof.core.TextValue;

/** The id of a blobber, a validator or the ledger, which is the id of the node's wallet. */
public record NodeId(String hex) implements TextValue, Comparable<NodeId> {
    public static final NodeId NONE = new NodeId("");

    public NodeId {
        requireNonNull(hex);
    }

    @Override
    public int compareTo(NodeId other) {
        return hex.compareTo(other.hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
