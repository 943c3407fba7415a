package org.shardproof.simulation.scenario;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.host.HostedNodes;
import org.shardproof.node.Node;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.network.Network;
import org.shardproof.simulation.network.Routes;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** A machine that hosts one node. It does the container's part: it opens the node, serves its routes and runs its timers. */
final class Server {
    private final World world;
    private final Network network;
    private final Member member;
    private final Machine machine;
    private final Liar liar;
    private final Jobs jobs;
    private @Nullable Node node;
    private @Nullable Life serving;
    private boolean atFault;

    Server(World world, Network network, Member member, Disk.Image image) {
        this.world = world;
        this.network = network;
        this.member = member;
        this.machine = new Machine(world, member.name(), image, this::boot);
        this.liar = new Liar(world, member);
        this.jobs = new Jobs(world, () -> (Blobber) node);
    }

    Member member() {
        return member;
    }

    Machine machine() {
        return machine;
    }

    Liar liar() {
        return liar;
    }

    /** It has lost data, lied, or been out of reach for long, so a slash would be just. */
    void blame() {
        atFault = true;
    }

    boolean isAtFault() {
        return atFault;
    }

    /** Empty while it is down or starting. */
    Optional<Node> node() {
        return Optional.ofNullable(serving != null && serving.isAlive() ? node : null);
    }

    private void boot() {
        HostConfig config = new HostConfig(
                machine.path(""),
                member.host(),
                Member.OPERATOR.id(),
                member.name(),
                List.of(Member.LEDGER.url()),
                Member.LEDGER.wallet().publicKey(),
                Map.of(member.name(), member.role()),
                Pace.SETTINGS,
                null,
                null,
                "");
        HostedNodes nodes;
        try {
            nodes = new HostedNodes(
                    config,
                    jobs,
                    machine.through(network),
                    machine.clock(),
                    world.random().split());
        } catch (ShardproofException e) {
            world.scheduler().requireAlive();
            Violation.require(
                    machine.disk().free() < Disk.CAPACITY / 2,
                    Violation.Promise.EVERYTHING_HEALS,
                    () -> member.name() + " does not start: " + e.getMessage());
            world.trace().tell("does not start on a full disk: " + e.getMessage());
            machine.kill();
            world.scheduler().start(Pace.ROUND_MILLIS, machine::start);
            return;
        }
        world.scheduler().requireAlive();
        node = nodes.hosted(member.name(), Node.class);
        serving = machine.life();
        network.listen(liar.before(new Routes(nodes)));
        node.workers().forEach(worker -> schedule(worker, world.secondsBetween(0, 2)));
    }

    /** Like the product's timers, it carries on after a step that fails. */
    private void schedule(Node.Worker worker, long delay) {
        Scheduler scheduler = world.scheduler();
        scheduler.start(scheduler.life(), delay, () -> {
            long due = scheduler.now() + worker.period().toMillis();
            try {
                worker.step().run();
            } catch (RuntimeException e) {
                scheduler.requireAlive();
                Failures.note(world, worker.name(), e);
            }
            schedule(worker, Math.max(0, due - scheduler.now()));
        });
    }
}
