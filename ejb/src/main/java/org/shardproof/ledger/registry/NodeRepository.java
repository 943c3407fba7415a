package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Books;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.database.KeyWindow;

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

    public List<NodeEntity> all(Role role) {
        return byName(ofRole("n", "", NodeEntity.class, role).getResultList());
    }

    /** Empty unless it is registered. */
    public Optional<ProviderInfo> provider(NodeId id, Books books) {
        return find(id).filter(NodeEntity::isRegistered).map(node -> node.details(books));
    }

    /** All that are registered, blobbers first. */
    public List<ProviderInfo> providers(Books books) {
        return Stream.of(Role.BLOBBER, Role.VALIDATOR)
                .flatMap(role -> all(role).stream())
                .filter(NodeEntity::isRegistered)
                .map(node -> node.details(books))
                .toList();
    }

    /** In the order of {@link #all}. */
    public List<NodeEntity> blobbersIn(KeyWindow window) {
        return byName(window.read(
                from -> ofRole("n", " and n.id" + from + " order by n.role, n.id", NodeEntity.class, Role.BLOBBER)));
    }

    public List<NodeEntity> blobbersNamed(List<String> names) {
        return names.isEmpty()
                ? List.of()
                : ofRole("n", " and n.name in :names", NodeEntity.class, Role.BLOBBER)
                        .setParameter("names", names)
                        .getResultList();
    }

    /** The blobbers that are offline, have just returned, or are being drained. */
    public List<NodeEntity> unsteadyBlobbers(long round) {
        return byName(ofRole("n", " and n.steadyUntil < :round", NodeEntity.class, Role.BLOBBER)
                .setParameter("round", round)
                .getResultList());
    }

    /** Those that are online, and whose last turn for a proof challenge was no later than {@code upTo}. The earliest come first. */
    public List<NodeEntity> longestUnchallenged(long round, long upTo, int limit) {
        return ofRole(
                        "n",
                        " and n.challengedIn <= :upTo and n.healthyUntil >= :round order by n.role, n.challengedIn, n.id",
                        NodeEntity.class,
                        Role.BLOBBER)
                .setParameter("upTo", upTo)
                .setParameter("round", round)
                .setMaxResults(limit)
                .getResultList();
    }

    /** The blobbers that are online, and last passed a sample outside those times. */
    public List<NodeEntity> checkedOutside(long from, long to, long round) {
        // Two queries, so that each can use the index.
        return Stream.of(Map.entry(" < :time", from), Map.entry(" > :time", to))
                .flatMap(side -> ofRole(
                                "n",
                                " and n.checkedAt" + side.getKey()
                                        + " and n.healthyUntil >= :round order by n.checkedAt, n.id",
                                NodeEntity.class,
                                Role.BLOBBER)
                        .setParameter("time", side.getValue())
                        .setParameter("round", round)
                        .getResultStream())
                .toList();
    }

    /** Without the URLs if the caller has those of the round {@code known} already, and none has changed since. */
    public Replies.Peers peers(long known) {
        Long changed = entities.createQuery("select max(n.locatedIn) from NodeEntity n", Long.class)
                .getSingleResult();
        long round = changed == null ? 0 : changed;
        return new Replies.Peers(
                round,
                round == known
                        ? null
                        : ofRole("n.url", "", String.class, Role.BLOBBER)
                                .getResultStream()
                                .sorted()
                                .toList());
    }

    /** The first ids of those that are online and have not been removed. */
    List<NodeId> online(Role role, long round, int limit) {
        return ofRole(
                        "n.id",
                        " and n.healthyUntil >= :round and n.removed = false order by n.role, n.id",
                        String.class,
                        role)
                .setParameter("round", round)
                .setMaxResults(limit)
                .getResultStream()
                .map(NodeId::new)
                .toList();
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

    private <T> TypedQuery<T> ofRole(String what, String rest, Class<T> type, Role role) {
        return entities.createQuery("select " + what + " from NodeEntity n where n.role = :role" + rest, type)
                .setParameter("role", role);
    }

    /** In an order that puts blobber-10 after blobber-9. */
    private static List<NodeEntity> byName(List<NodeEntity> nodes) {
        return nodes.stream()
                .sorted(Comparator.comparingInt((NodeEntity node) -> node.name().length())
                        .thenComparing(NodeEntity::name))
                .toList();
    }
}
