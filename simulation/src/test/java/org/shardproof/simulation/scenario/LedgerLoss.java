package org.shardproof.simulation.scenario;

import java.util.List;
import java.util.function.BooleanSupplier;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Operator;
import org.shardproof.simulation.cluster.Server;

/**
 * The fault "ledger lost": its disk is gone, with every backup, and mostly its key too. The operator starts another, and
 * points the servers and the clients at it one by one, while the other faults go on.
 */
final class LedgerLoss {
    private final World world;
    private final Cluster cluster;
    private final List<Client> clients;
    private int stepsLeft;

    LedgerLoss(World world, Cluster cluster, List<Client> clients) {
        this.world = world;
        this.cluster = cluster;
        this.clients = clients;
    }

    void strikeWithin(long millis) {
        later(world.random().nextLong(millis / 4, millis), this::strike);
    }

    /** Whether the operator has nothing left to do. */
    boolean isOver() {
        return stepsLeft == 0;
    }

    private void strike() {
        Wallet former = cluster.ledger().member().wallet();
        boolean keyLost = world.chance(0.7);
        world.trace().tell(Count.LEDGERS_LOST, "the ledger loses its database" + (keyLost ? " and its key" : ""));
        cluster.loseLedger(keyLost ? Wallet.generate(world.random().split()) : former);
        PublicKey key = cluster.ledgerKey();
        List<Server> others = cluster.servers().subList(1, cluster.servers().size());
        Operator operator = new Operator(Member.clients(
                Member.OPERATOR, cluster.network(), world.scheduler().life().clock(), key));
        if (keyLost) {
            others.forEach(server -> later(world.secondsBetween(0, 30), () -> server.pointAt(key)));
            clients.forEach(client -> later(world.secondsBetween(0, 90), () -> client.pointAt(key)));
            insist(() -> {
                operator.adoptFrom(former.publicKey(), false);
                return true;
            });
        }
        insist(() -> {
            operator.fund(Member.OWNER.id());
            return operator.admitAndStake(others.stream().map(Server::member).toList());
        });
    }

    private void insist(BooleanSupplier done) {
        later(Pace.ROUND_MILLIS, () -> {
            try {
                if (done.getAsBoolean()) {
                    return;
                }
            } catch (ShardproofException e) {
                world.trace().tell("the operator has to try again: " + e.getMessage());
            }
            insist(done);
        });
    }

    private void later(long millis, Runnable step) {
        stepsLeft++;
        world.scheduler().start(millis, () -> {
            step.run();
            stepsLeft--;
        });
    }
}
