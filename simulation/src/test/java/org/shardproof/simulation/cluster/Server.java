package org.shardproof.simulation.cluster;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.host.HostedNodes;
import org.shardproof.node.Node;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.network.Network;
import org.shardproof.simulation.network.Routes;
import org.shardproof.simulation.time.Life;

/** A machine that hosts one node. It does the container's part: it opens the node, serves its routes and runs its timers. */
public final class Server {
    private final World world;
    private final Network network;
    private final Machine machine;
    private final Liar liar;
    private final Jobs jobs;
    private final Settings settings;
    private final Map<String, WorkerTimer> timers = new LinkedHashMap<>();
    private @Nullable Routes routes;
    private @Nullable Node node;
    private @Nullable Life serving;
    private Member member;
    private PublicKey ledgerKey = Member.LEDGER.wallet().publicKey();
    private int replacements;
    private boolean atFault;

    Server(World world, Network network, Member member, Disk.Image image, Settings settings) {
        this.settings = settings;
        this.world = world;
        this.network = network;
        this.member = member;
        this.machine = new Machine(world, member.name(), image, this::boot);
        this.liar = new Liar(world, member);
        this.jobs = new Jobs(world, () -> (Blobber) node);
    }

    public Member member() {
        return member;
    }

    public Machine machine() {
        return machine;
    }

    public Liar liar() {
        return liar;
    }

    /** It has lost data, lied, or been out of reach for long, so a slash would be just. */
    public void blame() {
        atFault = true;
    }

    public boolean isAtFault() {
        return atFault;
    }

    /** As {@code join --new-ledger} does, which restarts a server that is running. */
    public void pointAt(PublicKey newLedger) {
        ledgerKey = newLedger;
        if (machine.life().isAlive()) {
            machine.kill();
            machine.start();
        }
    }

    /** How often its disk and its key have been replaced. */
    public int replacements() {
        return replacements;
    }

    /** For the ledger's server: it starts again from that image, with that key. */
    void replace(Disk.Image image, Wallet wallet) {
        machine.discard();
        machine.disk().restore(image);
        machine.disk().leaveFree(Disk.CAPACITY);
        member = new Member(member.name(), member.role(), wallet);
        ledgerKey = wallet.publicKey();
        replacements++;
        WalletFile.create(machine.path("nodes/" + member.name() + "/wallet.json"), wallet);
        machine.start();
    }

    /** Empty while it is down or starting. */
    public Optional<Node> node() {
        return Optional.ofNullable(serving != null && serving.isAlive() ? node : null);
    }

    /** The timer of the running process's worker of that name. */
    public WorkerTimer timer(String worker) {
        return Objects.requireNonNull(timers.get(worker), () -> "the workers are " + timers.keySet());
    }

    /** The running process's routes, for a caller that needs more of a reply than the network carries. */
    public Routes routes() {
        return Objects.requireNonNull(routes);
    }

    private void boot() {
        HostConfig config = new HostConfig(
                machine.path(""),
                member.host(),
                Member.OPERATOR.id(),
                member.name(),
                List.of(Member.LEDGER.url()),
                ledgerKey,
                Map.of(member.name(), member.role()),
                settings,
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
            world.scheduler().start(settings.get(Setting.ROUND_MILLIS), machine::start);
            return;
        }
        world.scheduler().requireAlive();
        node = nodes.hosted(member.name(), Node.class);
        serving = machine.life();
        routes = new Routes(nodes);
        network.listen(liar.before(routes));
        for (Node.Worker worker : node.workers()) {
            WorkerTimer timer = new WorkerTimer(world, worker, () -> nodes.isRunning(member.name()));
            timers.put(worker.name(), timer);
            timer.schedule(world.secondsBetween(0, 2));
        }
    }
}
