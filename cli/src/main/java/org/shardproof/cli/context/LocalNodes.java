package org.shardproof.cli.context;

import java.util.List;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;

/** The nodes that this home's server runs. */
public final class LocalNodes {
    private final NetworkClient client;

    LocalNodes(NetworkClient client) {
        this.client = client;
    }

    public List<HostInfo.Node> all() {
        return client.host().info().nodes();
    }

    public HostInfo.Node named(String name) {
        List<HostInfo.Node> nodes = all();
        return nodes.stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "this server runs no node named '" + name + "'; it has "
                                + nodes.stream().map(HostInfo.Node::name).collect(Collectors.joining(", "))));
    }

    /** Starts or stops a node. If the ledger runs here, this returns once the ledger has noticed. */
    public void setRunning(String name, boolean running) {
        boolean ledgerRuns = hasRunningLedger(all());
        HostInfo.Node node = named(name);
        client.host().setRunning(node, running);
        if (node.role() != Role.LEDGER && ledgerRuns) {
            client.await("the ledger to notice", () -> {
                List<NodeInfo> known = client.ledger().nodes();
                return running
                        ? hasReported(known, node)
                        : known.stream().noneMatch(info -> info.id().equals(node.id()) && info.online());
            });
        }
    }

    /** Waits until the ledger, which must run here, has heard from every running node. */
    public void awaitRegistered() {
        client.await("the nodes to register with the ledger", () -> {
            List<HostInfo.Node> nodes = all();
            ShardproofException.require(
                    hasRunningLedger(nodes),
                    ErrorCode.NOT_RUNNING,
                    "the ledger is stopped; start it with 'shardproof node start ledger'");
            List<NodeInfo> known = client.ledger().nodes();
            List<ProviderInfo> registered = client.ledger().providers();
            return nodes.stream()
                    .filter(node -> node.running() && node.role() != Role.LEDGER)
                    .allMatch(node -> hasReported(known, node) || isNameTaken(registered, node));
        });
    }

    /** A sentence for each node that cannot register, as after a restore that lacked its key. */
    public List<String> lostKeys() {
        List<ProviderInfo> known = client.ledger().providers();
        return all().stream()
                .filter(node -> isNameTaken(known, node))
                .map(node -> node.name()
                        + " cannot register, since the ledger knows that name by another key; put the old nodes/"
                        + node.name() + "/wallet.json back, or add a node in its place with --"
                        + node.role().wire() + "s")
                .toList();
    }

    private static boolean isNameTaken(List<ProviderInfo> known, HostInfo.Node node) {
        return known.stream()
                .anyMatch(info -> info.name().equals(node.name()) && !info.id().equals(node.id()));
    }

    private static boolean hasRunningLedger(List<HostInfo.Node> nodes) {
        return nodes.stream().anyMatch(node -> node.role() == Role.LEDGER && node.running());
    }

    /** A node that has lost its disk or was removed does not come online, so there is nothing more to wait for. */
    private static boolean hasReported(List<NodeInfo> known, HostInfo.Node node) {
        return known.stream()
                .anyMatch(info -> info.id().equals(node.id())
                        && (info.online()
                                || info.state() == NodeInfo.State.UNAVAILABLE
                                || info.state() == NodeInfo.State.REMOVED));
    }
}
