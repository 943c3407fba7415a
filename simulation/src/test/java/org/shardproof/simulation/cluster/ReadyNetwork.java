package org.shardproof.simulation.cluster;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.node.database.Database;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.time.Scheduler;
import org.shardproof.simulation.weave.Omission;

/** The disks of a network whose nodes are registered and staked, and whose owner has credits. Each run starts from a copy. */
public record ReadyNetwork(Map<Member, Disk.Image> images, Disk.Image blankLedger, long time) {
    private static final Instant FOUNDED = Instant.parse("2026-01-01T00:00:00Z");
    private static final int PATIENCE_ROUNDS = 30;
    private static final long STAKE = 1000 * Coins.CREDIT;

    public static ReadyNetwork found(int blobbers, Settings settings) {
        Omission.enforce(Set.of());
        World world = World.begin(
                0, FOUNDED.toEpochMilli(), Boolean.getBoolean("simulation.trace") ? System.out::println : line -> {});
        Failures.listen(world);
        Map<Member, Disk.Image> images = new LinkedHashMap<>();
        Member.all(blobbers).forEach(member -> images.put(member, Disk.Image.BLANK));
        Cluster cluster = Cluster.start(world, images, Disk.Image.BLANK, settings);
        Machine blank = new Machine(world, "blank", Disk.Image.BLANK, () -> {});
        for (Server server : cluster.servers()) {
            Member member = server.member();
            WalletFile.create(server.machine().path("nodes/" + member.name() + "/wallet.json"), member.wallet());
        }
        world.scheduler()
                .run(() -> {
                    admitAndStake(world, cluster, settings.get(Setting.ROUND_MILLIS));
                    makeTables(world, blank);
                })
                .ifPresent(failure -> {
                    world.trace().unexpected().stream().findFirst().ifPresent(failure::addSuppressed);
                    throw new IllegalStateException("the network cannot be set up", failure);
                });
        cluster.discard();
        cluster.servers()
                .forEach(server ->
                        images.put(server.member(), server.machine().disk().image()));
        return new ReadyNetwork(images, blank.disk().image(), world.scheduler().now());
    }

    /** Each server opens its node when the scheduler next runs. */
    public Cluster start(World world, Settings settings) {
        Failures.listen(world);
        return Cluster.start(world, images, blankLedger, settings);
    }

    /** Runs leave the migrations out. */
    private static void makeTables(World world, Machine machine) {
        machine.start();
        world.scheduler().as(machine.life(), () -> {
            // A write syncs what the migrations have left in memory.
            Database.open(machine.path("nodes/" + Member.LEDGER.name()), Role.LEDGER)
                    .update(entities -> {});
            return machine;
        });
        machine.discard();
    }

    private static void admitAndStake(World world, Cluster cluster, long roundMillis) {
        Scheduler scheduler = world.scheduler();
        scheduler.await(cluster::isUp, Scheduler.FOREVER);
        scheduler.sleep(roundMillis);
        LedgerClient ledger = Member.clients(
                        Member.OPERATOR, cluster.network(), scheduler.life().clock())
                .ledger();
        List<Member> nodes =
                cluster.servers().stream().skip(1).map(Server::member).toList();
        nodes.forEach(node -> ledger.submit(new Input.AdmitNode(node.id(), node.role())));
        ledger.execute(new Input.Issue(Member.OPERATOR.id(), nodes.size() * STAKE));
        for (int round = 0; ledger.providers().size() < nodes.size(); round++) {
            if (round == PATIENCE_ROUNDS) {
                throw new AssertionError("not every node registers; -Dsimulation.trace=true shows why");
            }
            scheduler.sleep(roundMillis);
        }
        nodes.forEach(node -> ledger.chain()
                .submit(Transaction.Draft.call(
                        new Input.StakePoolLock(node.role().providerType(), node.id()), STAKE)));
        ledger.execute(new Input.Issue(Member.OWNER.id(), STAKE));
    }
}
