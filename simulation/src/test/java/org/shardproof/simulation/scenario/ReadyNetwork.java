package org.shardproof.simulation.scenario;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.time.Scheduler;
import org.shardproof.simulation.weave.Omission;

/** The disks of a network whose nodes are registered and staked, and whose owner has credits. Each run starts from a copy. */
record ReadyNetwork(Map<Member, Disk.Image> images, long time) {
    private static final Instant FOUNDED = Instant.parse("2026-01-01T00:00:00Z");
    private static final long STAKE = 1000 * Coins.CREDIT;

    static ReadyNetwork found() {
        Omission.enforce(Set.of());
        World world = World.begin(0, FOUNDED.toEpochMilli(), line -> {});
        Failures.listen(world);
        Cluster cluster = Cluster.start(world, member -> Disk.Image.BLANK);
        for (Server server : cluster.servers()) {
            Member member = server.member();
            WalletFile.create(server.machine().path("nodes/" + member.name() + "/wallet.json"), member.wallet());
        }
        world.scheduler().run(() -> admitAndStake(world, cluster)).ifPresent(failure -> {
            throw new IllegalStateException("the network cannot be set up", failure);
        });
        cluster.discard();
        return new ReadyNetwork(
                cluster.servers().stream()
                        .collect(Collectors.toMap(
                                Server::member,
                                server -> server.machine().disk().image())),
                world.scheduler().now());
    }

    private static void admitAndStake(World world, Cluster cluster) {
        Scheduler scheduler = world.scheduler();
        scheduler.await(cluster::isUp, Scheduler.FOREVER);
        scheduler.sleep(Pace.ROUND_MILLIS);
        LedgerClient ledger = Member.clients(
                        Member.OPERATOR, cluster.network(), scheduler.life().clock())
                .ledger();
        List<Member> nodes = Member.ALL.subList(1, Member.ALL.size());
        nodes.forEach(node -> ledger.submit(new Input.AdmitNode(node.id(), node.role())));
        ledger.execute(new Input.Issue(Member.OPERATOR.id(), nodes.size() * STAKE));
        while (ledger.providers().size() < nodes.size()) {
            scheduler.sleep(Pace.ROUND_MILLIS);
        }
        nodes.forEach(node -> ledger.chain()
                .submit(Transaction.Draft.call(
                        new Input.StakePoolLock(node.role().providerType(), node.id()), STAKE)));
        ledger.execute(new Input.Issue(Member.OWNER.id(), STAKE));
    }
}
