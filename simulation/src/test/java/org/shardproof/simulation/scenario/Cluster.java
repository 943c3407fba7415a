package org.shardproof.simulation.scenario;

import java.util.List;
import java.util.function.Function;
import org.shardproof.core.ledger.Role;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.network.Network;

/** The servers of one run. */
record Cluster(Network network, List<Server> servers) {
    /** Starts each server on a disk with that image. */
    static Cluster start(World world, Function<Member, Disk.Image> images) {
        Network network = new Network(world);
        Cluster cluster = new Cluster(
                network,
                Member.ALL.stream()
                        .map(member -> new Server(world, network, member, images.apply(member)))
                        .toList());
        cluster.servers().forEach(server -> server.machine().start());
        return cluster;
    }

    Server ledger() {
        return servers.get(0);
    }

    List<Server> all(Role role) {
        return servers.stream().filter(server -> server.member().role() == role).toList();
    }

    Server withId(String id) {
        return servers.stream()
                .filter(server -> server.member().id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    boolean isUp() {
        return servers.stream().allMatch(server -> server.node().isPresent());
    }

    void discard() {
        servers.forEach(server -> server.machine().discard());
    }
}
