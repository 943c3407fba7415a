package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;

/** Registration and health checks. */
public final class NodeRepository {
    private static final int URL_CHARS = 512;
    private static final int EVENTS_KEPT = 1000;

    private final EntityManager entities;

    public NodeRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** A Züs node gives no name, and gets the start of its id. */
    public void register(Round round, String senderId, Role role, Input.Registration registration) {
        String name = registration.name().isEmpty() ? senderId.substring(0, 12) : registration.name();
        NodeSettings settings = registration.settings();
        ShardproofException.require(
                NodeInfo.NAME.matcher(name).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a node's name is 1 to 63 letters, digits, dots, dashes or underscores");
        checkPlace(senderId, name, settings.url(), settings.failureDomain());
        NodeEntity node = new NodeEntity(senderId, name, role, settings.url());
        node.move("", settings.failureDomain());
        node.checkedIn(round);
        node.checked(round.time());
        entities.persist(node);
    }

    public void healthCheck(Round round, String senderId, Role role) {
        NodeEntity node = require(senderId);
        ShardproofException.require(
                node.role() == role, ErrorCode.INVALID_OPERATION, node.name() + " is not a " + role.wire());
        node.checkedIn(round);
    }

    /** The books have checked the sender, and taken the other settings. */
    public void update(Input.SettingsUpdate update) {
        NodeEntity node = require(update.id());
        NodeSettings change = update.settings();
        checkPlace(node.id(), node.name(), change.url().isEmpty() ? node.url() : change.url(), change.failureDomain());
        node.move(change.url(), change.failureDomain());
    }

    public void goOffline(Round round, String senderId, boolean withoutDisk) {
        require(senderId).left(round, withoutDisk);
    }

    /** A node's record keeps its latest lines. */
    public void note(NodeEntity node, long round, NodeEvent.Kind kind, String detail) {
        note(node, round, kind, detail, Evidence.NONE);
    }

    public void note(NodeEntity node, long round, NodeEvent.Kind kind, String detail, Evidence evidence) {
        long time = new ChainRepository(entities)
                .latest()
                .map(RoundHeader::creationDate)
                .orElse(0L);
        long number = node.nextEvent();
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

    /** All the coins that the node has lost so far. */
    public long slashed(String id) {
        return new BookRepository(entities).view().provider(id).slashed();
    }

    /** Newest first. */
    public List<NodeEvent> events(String id) {
        return entities.createQuery(
                        "select e from NodeEventEntity e where e.nodeId = ?1 order by e.number desc",
                        NodeEventEntity.class)
                .setParameter(1, require(id).id())
                .getResultStream()
                .map(NodeEventEntity::event)
                .toList();
    }

    public NodeEntity require(String id) {
        NodeEntity node = entities.find(NodeEntity.class, id);
        if (node == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such node");
        }
        return node;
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

    /** Those that can be given a challenge. */
    public List<NodeEntity> validators(long round) {
        ProviderRules providers = new ProviderRules(new BookRepository(entities).view());
        return online(Role.VALIDATOR, round).stream()
                .filter(node -> providers.canValidate(node.id()))
                .toList();
    }

    private void checkPlace(String id, String name, String url, @Nullable String domain) {
        checkUrl(url);
        ShardproofException.require(
                domain == null
                        || domain.isEmpty()
                        || NodeInfo.NAME.matcher(domain).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a failure domain is 1 to 63 letters, digits, dots, dashes or underscores");
        long clashes = entities.createQuery(
                        "select count(n) from NodeEntity n where n.id <> ?1 and (n.name = ?2 or n.url = ?3)",
                        Long.class)
                .setParameter(1, id)
                .setParameter(2, name)
                .setParameter(3, url)
                .getSingleResult();
        ShardproofException.require(
                clashes == 0, ErrorCode.INVALID_OPERATION, "a node with this name or URL is registered already");
    }

    private static void checkUrl(String url) {
        String rule = "a node's URL is http or https, with a host and no query or trailing slash";
        try {
            URI uri = new URI(url);
            ShardproofException.require(
                    url.length() <= URL_CHARS
                            && url.matches("https?://[^?#@]*[^?#@/]")
                            && uri.getHost() != null
                            && uri.getPort() <= 65_535,
                    ErrorCode.INVALID_PARAMETERS,
                    rule);
        } catch (URISyntaxException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, rule, e);
        }
    }

    public boolean proofsRun(long round, Settings settings) {
        return settings.get(Setting.CHALLENGE_ENABLED) > 0
                && validators(round).size() >= settings.get(Setting.CHALLENGE_VALIDATORS);
    }
}
