package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/** Stores the registered blobbers and validators. */
public final class NodeRepository {

    private final EntityManager entities;

    public NodeRepository(EntityManager entities) {
        this.entities = entities;
    }

    public Optional<NodeEntity> find(NodeId id) {
        return Optional.ofNullable(entities.find(NodeEntity.class, id.hex()));
    }

    public NodeEntity require(NodeId id) {
        return find(id).orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such node"));
    }

    /** In an order that puts blobber-10 after blobber-9. */
    public List<NodeEntity> all(Role role) {
        return entities.createQuery(
                        "select n from NodeEntity n where n.role = ?1 order by length(n.name), n.name",
                        NodeEntity.class)
                .setParameter(1, role)
                .getResultList();
    }

    public List<NodeEntity> online(Role role, long round) {
        return all(role).stream().filter(node -> node.isOnline(round)).toList();
    }

    /** The nodes with a different id that have that name or that URL. */
    List<NodeEntity> othersWith(NodeId id, String name, String url) {
        return entities.createQuery(
                        "select n from NodeEntity n where n.id <> ?1 and (n.name = ?2 or n.url = ?3)", NodeEntity.class)
                .setParameter(1, id.hex())
                .setParameter(2, name)
                .setParameter(3, url)
                .getResultList();
    }

    /** Written at once, so that another node can take its name or its URL in the same transaction. */
    void setAside(NodeEntity node) {
        node.stepAside();
        entities.flush();
    }

    void add(NodeEntity node) {
        entities.persist(node);
    }
}
