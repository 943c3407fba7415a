package org.shardproof.simulation.scenario;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.StolenKey;

/**
 * The fault "thief": the allocation is protected, and somebody with its owner's key tries to destroy it, one node at a time,
 * while the other faults go on. {@link Promises} then allows no object or version to go.
 */
final class Thief {
    /** More than two clocks are ever apart. */
    static final Duration PERIOD = Duration.ofDays(3);

    private final World world;
    private final LedgerView ledger;
    private final Cluster cluster;
    private boolean stopped;
    private boolean gone;

    Thief(World world, LedgerView ledger, Cluster cluster) {
        this.world = world;
        this.ledger = ledger;
        this.cluster = cluster;
    }

    void start() {
        world.scheduler().start(world.secondsBetween(3, 15), () -> {
            gone = stopped;
            if (!stopped) {
                attempt();
                start();
            }
        });
    }

    void stop() {
        stopped = true;
    }

    /** Once the thief has gone, the owner turns renewal on again, without which writes may go unpaid. Returns whether that is done. */
    boolean isMadeGood() {
        try {
            if (gone) {
                clients()
                        .ledger()
                        .execute(new Input.UpdateAllocation(
                                ledger.latest().allocation().id(), null, 0, true));
            }
            return gone;
        } catch (ShardproofException e) {
            return false;
        }
    }

    private NodeClients clients() {
        return Member.clients(
                Member.OWNER, cluster.network(), world.scheduler().life().clock(), cluster.ledgerKey());
    }

    private void attempt() {
        LedgerView.Snapshot now = ledger.latest();
        List<RemotePath> targets = Stream.concat(
                        now.files().stream().map(ObjectRecord::path),
                        now.versions().stream().map(VersionName::path))
                .toList();
        try {
            if (!targets.isEmpty()) {

                act(new StolenKey(clients(), now.allocation().id()), now.allocation(), world.anyOf(targets));
            }
        } catch (ShardproofException e) {
            // A blobber's commit route gives no code.
            world.trace().count(Count.THEFTS_REFUSED, e.getMessage().contains("protect") ? 1 : 0);
            world.trace().tell("the thief fails: " + e.getMessage());
        }
    }

    private void act(StolenKey key, Allocation allocation, RemotePath target) {
        int slot = world.anyOf(allocation.blobberDetails()).slot();
        ObjectChange removal = world.anyOf(List.of(
                new ObjectChange.Remove(target, false),
                new ObjectChange.Move(target, new RemotePath("/stolen")),
                new ObjectChange.Remove(Protection.TOP, false)));
        List<Runnable> acts = List.of(
                () -> key.record(removal),
                () -> key.commitOn(slot, removal),
                () -> key.rollBackOn(slot),
                () -> key.rollBackOnLedger(
                        AllocationVersion.initial(key.id(), allocation.layout().slots())),
                () -> key.clients().ledger().execute(new Input.CancelAllocation(key.id())),
                () -> key.clients().ledger().execute(new Input.UpdateAllocation(key.id(), null, 0, false)),
                () -> key.record(new ObjectChange.Mkdir(
                        Notice.of(
                                        key.now() - PERIOD.toSeconds(),
                                        key.id(),
                                        key.tree().require(target))
                                .path(),
                        "")),
                () -> new ProtectionEdits(
                                new ObjectTree(key.allocation(), key.clients(), null, new DirectoryCache()),
                                key.clients())
                        .giveNotice(List.of(key.tree().require(target))));
        world.anyOf(acts).run();
    }
}
