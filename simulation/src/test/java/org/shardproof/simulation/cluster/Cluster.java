package org.shardproof.simulation.cluster;

import java.util.List;
import java.util.Map;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.simulation.ambient.Http;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.network.Network;

/** The servers of one run. {@code blankLedger} is a disk with the ledger's tables, and nothing in them. */
public record Cluster(Network network, List<Server> servers, Disk.Image blankLedger) {
    /** Starts each server on a disk with that image. */
    static Cluster start(World world, Map<Member, Disk.Image> images, Disk.Image blankLedger, Settings settings) {
        Network network = new Network(world);
        Http.sendThrough(network);
        Cluster cluster = new Cluster(
                network,
                images.keySet().stream()
                        .map(member -> new Server(world, network, member, images.get(member), settings))
                        .toList(),
                blankLedger);
        cluster.servers().forEach(server -> server.machine().start());
        return cluster;
    }

    public Server ledger() {
        return servers.get(0);
    }

    public PublicKey ledgerKey() {
        return ledger().member().wallet().publicKey();
    }

    /** All that the ledger had is gone, and one with this key starts at its address. No other server is told. */
    public void loseLedger(Wallet successor) {
        ledger().replace(blankLedger, successor);
    }

    public List<Server> all(Role role) {
        return servers.stream().filter(server -> server.member().role() == role).toList();
    }

    public Server withId(NodeId id) {
        return servers.stream()
                .filter(server -> server.member().id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    public boolean isUp() {
        return servers.stream().allMatch(server -> server.node().isPresent());
    }

    public void discard() {
        servers.forEach(server -> server.machine().discard());
    }
}
