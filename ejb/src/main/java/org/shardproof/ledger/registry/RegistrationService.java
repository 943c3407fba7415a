package org.shardproof.ledger.registry;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.Round;

/** What nodes tell the ledger of themselves: registration, settings, health checks and notices of leaving. */
public final class RegistrationService {
    private static final int URL_CHARS = 512;

    private final NodeRepository nodes;

    public RegistrationService(NodeRepository nodes) {
        this.nodes = nodes;
    }

    public void register(Round round, NodeId senderId, Role role, Input.Registration registration) {
        String name = nameOf(senderId, registration);
        NodeSettings settings = registration.settings();
        checkLocation(senderId, name, settings.url(), settings.failureDomain());
        NodeEntity node = nodes.find(senderId).orElseGet(() -> new NodeEntity(senderId, name, role, settings.url()));
        node.rename(name);
        node.setRemoved(false);
        node.setLocation(settings.url(), settings.failureDomain(), round.number());
        node.recordHealthCheck(round);
        node.markChecked(round.time());
        node.markChallenged(round.number());
        nodes.add(node);
    }

    /** Lists the holder of an adopted slot, unless it is known. It counts as having just gone offline. */
    public void listHolder(Round round, PieceChallenge.Party holder) {
        if (nodes.find(holder.id()).isEmpty()) {
            checkUrl(holder.url());
            NodeEntity node = new NodeEntity(holder.id(), holder.name(), Role.BLOBBER, holder.url());
            if (!nodes.othersWith(holder.id(), holder.name(), holder.url()).isEmpty()) {
                node.stepAside();
            }
            node.setLocation(node.url(), null, round.number());
            node.markAbsent(round);
            nodes.add(node);
        }
    }

    public void healthCheck(Round round, NodeId senderId, Role role) {
        NodeEntity node = nodes.require(senderId);
        ShardproofException.require(
                node.role() == role && node.isRegistered(),
                ErrorCode.INVALID_OPERATION,
                node.name() + " is not a " + role.wire());
        node.recordHealthCheck(round);
    }

    /** The books have checked the sender, and taken the other settings. */
    public void update(Round round, Input.SettingsUpdate update) {
        NodeEntity node = nodes.require(update.id());
        NodeSettings change = update.settings();
        checkLocation(
                node.id(), node.name(), change.url().isEmpty() ? node.url() : change.url(), change.failureDomain());
        node.setLocation(change.url(), change.failureDomain(), round.number());
    }

    public void goOffline(Round round, NodeId senderId, boolean withoutDisk) {
        nodes.require(senderId).goOffline(round, withoutDisk);
    }

    private void checkLocation(NodeId id, String name, String url, @Nullable String domain) {
        checkUrl(url);
        ShardproofException.require(
                domain == null
                        || domain.isEmpty()
                        || NodeInfo.NAME.matcher(domain).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a failure domain is 1 to 63 letters, digits, dots, dashes or underscores");

        List<NodeEntity> others = nodes.othersWith(id, name, url);
        ShardproofException.require(
                others.stream().noneMatch(NodeEntity::isRegistered),
                ErrorCode.INVALID_OPERATION,
                "a node with this name or URL is registered already");
        others.forEach(nodes::setAside);
    }

    /** A Züs node gives no name, and gets the start of its id. */
    static String nameOf(NodeId id, Input.Registration registration) {
        String name = registration.name().isEmpty() ? id.hex().substring(0, 12) : registration.name();
        ShardproofException.require(
                NodeInfo.NAME.matcher(name).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a node's name is 1 to 63 letters, digits, dots, dashes or underscores");
        return name;
    }

    static void checkUrl(String url) {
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
