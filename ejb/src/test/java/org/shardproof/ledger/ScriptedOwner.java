package org.shardproof.ledger;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** An owner of a 2+1 allocation on the first three blobbers, who tells the ledger of files that exist only as roots. */
final class ScriptedOwner {
    static final Layout LAYOUT = new Layout(2, 1);

    final Wallet wallet;
    final AllocationId id;
    private final SteppedLedger net;
    private final Map<Hash, Hash> sealsByRoot = new HashMap<>();

    ScriptedOwner(SteppedLedger net) {
        this(net, 1 << 20);
    }

    ScriptedOwner(SteppedLedger net, long size) {
        this(net, net.funded(10_000_000 * Coins.CREDIT), request(net, size));
    }

    ScriptedOwner(SteppedLedger net, Wallet wallet, Input.NewAllocation request) {
        this.net = net;
        this.wallet = wallet;
        this.id = Json.parse(net.call(wallet, request), Allocation.class).id();
    }

    static Input.NewAllocation request(SteppedLedger net, long size) {
        return Input.NewAllocation.of(
                LAYOUT,
                size,
                net.blobbers.stream().map(node -> new NodeId(node.id())).toList(),
                true);
    }

    Allocation allocation() {
        return net.ledger.allocation(id);
    }

    Allocation.Slot slot(int slot) {
        return allocation().slot(slot);
    }

    Wallet holder(int slot) {
        return net.wallet(slot(slot).blobberId());
    }

    List<SlotState> states(String path) {
        return net.ledger.placement(id, new RemotePath(path).lookupHash(id)).slots().stream()
                .map(Replies.Placement::state)
                .toList();
    }

    static List<ObjectChange> adding(String path, long size) {
        List<ShardRoots> shards = IntStream.range(0, 3)
                .mapToObj(slot -> new ShardRoots(
                        Hashes.sha3("f" + path + slot), Hashes.sha3("v" + path + slot), Hashes.sha3("i" + path + slot)))
                .toList();
        return List.of(new ObjectChange.Put(
                new RemotePath(path), new CodedContent(size, Hashes.sha3(path), shards, null), Attributes.NONE));
    }

    /** With the seals that an honest blobber would have. */
    Input.CommitConnection redemption(WriteMarker marker, byte... between) {
        return new Input.CommitConnection(
                marker,
                between,
                sealsByRoot.getOrDefault(marker.allocationRoot(), Hash.NONE),
                sealsByRoot.getOrDefault(marker.prevAllocationRoot(), Hash.NONE));
    }

    Input.RepairMarker rebuilt(RepairOrder order, WriteMarker.Tree tree) {
        return new Input.RepairMarker(order.id(), tree, allocation().version().seal(order.slot()), List.of());
    }

    Input.CommitObjects prepare(List<ObjectChange> changes, int... acknowledged) {
        FileIds ids = new FileIds(new UUID(net.random.nextLong(), net.random.nextLong()));
        ObjectRecord top = ObjectRecord.directory(id, 3, allocation().hasPrimary(), RemotePath.ROOT, "", List.of());
        TreeEditor<ObjectRecord> tree = new TreeEditor<>(
                top,
                directory -> net.ledger
                        .objects(id, directory.path().lookupHash(id), "")
                        .objects(),
                (path, fileId, children) ->
                        ObjectRecord.directory(id, 3, allocation().hasPrimary(), path, fileId, children),
                ids);
        changes.forEach(change ->
                change.applyTo(tree, allocation().layout(), allocation().hasPrimary()));
        AllocationVersion next = allocation()
                .version()
                .next(tree.finish().root(), net.clock.instant().getEpochSecond(), wallet);
        allocation().blobberDetails().forEach(slot -> sealsByRoot.put(next.root(slot.slot()), next.seal(slot.slot())));
        return new Input.CommitObjects(
                next,
                changes,
                ids.issued(),
                Arrays.stream(acknowledged)
                        .mapToObj(slot -> slot(slot).blobberId())
                        .toList());
    }

    WriteMarker marker(int slot, WriteMarker previous) {
        AllocationVersion version = allocation().version();
        return WriteMarker.next(previous, id, slot(slot).blobberId(), version.tree(slot), version.timestamp(), wallet);
    }

    /** Records a file, and has the blobbers of these slots redeem their markers. */
    void store(String path, int... slots) {
        storeSized(path, 1000, slots);
    }

    void storeSized(String path, long size, int... slots) {
        commit(adding(path, size), slots);
    }

    /** The target has its tree countersigned, and redeems that. */
    void rebuild(RepairOrder order, MissingShard... gaps) {
        AllocationVersion version = allocation().version();
        Wallet target = net.wallet(order.targetId());
        String marker = net.call(
                target,
                new Input.RepairMarker(
                        order.id(), version.tree(order.slot()), version.seal(order.slot()), List.of(gaps)));
        net.call(target, redemption(Json.parse(marker, WriteMarker.class)));
    }

    void commit(List<ObjectChange> changes, int... slots) {
        net.call(wallet, prepare(changes, slots));
        for (int slot : slots) {
            net.submit(holder(slot), redemption(marker(slot, slot(slot).redeemed())));
        }
        net.rounds(1);
    }
}
