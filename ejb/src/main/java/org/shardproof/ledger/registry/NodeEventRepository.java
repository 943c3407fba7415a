package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.ledger.chain.ChainRepository;

/** Stores each node's latest events, which anybody may read. */
public final class NodeEventRepository {
    private static final int EVENTS_KEPT = 1000;

    private final EntityManager entities;
    private final ChainRepository chain;

    public NodeEventRepository(EntityManager entities, ChainRepository chain) {
        this.entities = entities;
        this.chain = chain;
    }

    public void add(NodeEntity node, long round, NodeEvent.Kind kind, String detail) {
        add(node, round, kind, detail, Evidence.NONE);
    }

    public void add(NodeEntity node, long round, NodeEvent.Kind kind, String detail, Evidence evidence) {
        long time = chain.latestTime();
        long number = node.nextEventNumber();
        entities.persist(new NodeEventEntity(
                node.id(),
                number,
                new NodeEvent(
                        round,
                        time,
                        kind,
                        detail,
                        evidence.allocation(),
                        evidence.challenge(),
                        evidence.slashed(),
                        evidence.sample())));
        Optional.ofNullable(entities.find(NodeEventEntity.class, Hashes.join(node.id(), number - EVENTS_KEPT)))
                .ifPresent(entities::remove);
    }

    /** Newest first. */
    public List<NodeEvent> of(NodeEntity node) {
        return entities.createQuery(
                        "select e from NodeEventEntity e where e.nodeId = ?1 order by e.number desc",
                        NodeEventEntity.class)
                .setParameter(1, node.id().hex())
                .getResultStream()
                .map(NodeEventEntity::event)
                .toList();
    }
}
