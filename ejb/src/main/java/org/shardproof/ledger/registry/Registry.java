package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Role;
import org.shardproof.ledger.chain.Round;
import org.shardproof.node.Setting;

/** Registration and health checks. */
public final class Registry {
    private static final int URL_CHARS = 512;

    private final EntityManager entities;

    public Registry(EntityManager entities) {
        this.entities = entities;
    }

    public void register(Round round, String senderId, Role role, String name, String url, String delegateId) {
        ShardproofException.require(
                NodeInfo.NAME.matcher(name).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a node's name is 1 to 63 letters, digits, dots, dashes or underscores");
        checkUrl(url);
        long clashes = entities.createQuery(
                        "select count(n) from NodeEntity n where n.id = ?1 or n.name = ?2 or n.url = ?3", Long.class)
                .setParameter(1, senderId)
                .setParameter(2, name)
                .setParameter(3, url)
                .getSingleResult();
        ShardproofException.require(
                clashes == 0, ErrorCode.INVALID_OPERATION, "a node with this id, name or URL is registered already");
        entities.persist(new NodeEntity(senderId, name, role, url, delegateId));
        healthCheck(round, senderId, role);
    }

    public void healthCheck(Round round, String senderId, Role role) {
        NodeEntity node = require(senderId);
        ShardproofException.require(
                node.role() == role, ErrorCode.INVALID_OPERATION, node.name() + " is not a " + role.wire());
        node.setHealthyUntil(round.number() + round.settings().get(Setting.HEALTH_WINDOW_ROUNDS));
    }

    public void updateSettings(String senderId, Input.UpdateBlobberSettings change) {
        NodeEntity node = require(change.id());
        ShardproofException.require(
                node.settings().stakePoolSettings().delegateWallet().equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the delegate wallet can change a blobber's settings");
        node.update(change);
    }

    public void goOffline(Round round, String senderId) {
        NodeEntity node = require(senderId);
        node.setHealthyUntil(Math.min(node.healthyUntil(), round.number() - 1));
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

    /** The blobbers that can be given a new slot. */
    public List<NodeEntity> available(long round) {
        return online(Role.BLOBBER, round).stream()
                .filter(node -> !node.settings().notAvailable())
                .toList();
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
}
