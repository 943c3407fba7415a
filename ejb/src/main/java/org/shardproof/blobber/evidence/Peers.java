package org.shardproof.blobber.evidence;

import java.util.List;
import java.util.Optional;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Keeps the addresses of the network's blobbers, so that a recovery can start from one that holds nothing of the owner's. */
public final class Peers {
    private final NodeContext node;
    private final Database database;

    public Peers(NodeContext node, Database database) {
        this.node = node;
        this.database = database;
    }

    public List<String> urls() {
        return database.read(entities -> Optional.ofNullable(
                        entities.find(PeersEntity.class, node.id().hex())))
                .map(PeersEntity::urls)
                .orElse(List.of());
    }

    public void step() {
        List<String> fresh = node.ledger().nodes().stream()
                .filter(peer -> peer.role() == Role.BLOBBER)
                .map(NodeInfo::url)
                .sorted()
                .toList();
        if (!fresh.equals(urls())) {
            database.update(entities -> entities.merge(new PeersEntity(node.id(), fresh)));
        }
    }
}
