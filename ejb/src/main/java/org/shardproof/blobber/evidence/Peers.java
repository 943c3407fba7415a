package org.shardproof.blobber.evidence;

import java.util.List;
import java.util.Optional;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Keeps the addresses of the network's blobbers, so that a recovery can start from one that holds nothing of the owner's. */
public final class Peers {
    private final NodeContext node;
    private final Database database;
    private volatile long knownRound = -1;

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
        Replies.Peers reply = node.ledger().peers(knownRound);
        List<String> fresh = reply.urls();
        if (fresh != null && !fresh.equals(urls())) {
            database.update(entities -> entities.merge(new PeersEntity(node.id(), fresh)));
        }
        knownRound = reply.round();
    }
}
