package org.shardproof.blobber;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.repair.SlotRebuild;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** Writes to a 1+1 allocation as the SDK does, on a stepped blobber. Each file is one block, and both its shards are the file. */
final class RecordingOwner {
    private static final int SIZE = 1000;

    final AllocationId id;
    boolean redeemsMarkers = true;
    private final SteppedBlobber net;
    private final Map<String, ShardRoots> roots = new HashMap<>();

    RecordingOwner(SteppedBlobber net) {
        this.net = net;
        this.id = net.allocate(true);
        net.step("allocations");
    }

    Allocation allocation() {
        return net.ledger.allocation(id);
    }

    List<String> paths() {
        VerifiedTree verifiedTree = verifiedTree();
        return verifiedTree.children(verifiedTree.root()).stream()
                .map(each -> each.path().text())
                .toList();
    }

    VerifiedTree verifiedTree() {
        return new VerifiedTree(net.clients(net.owner).ledger(), allocation());
    }

    Path shard(String path) {
        return ShardStore.locate(
                net.staging().resolveSibling("shards").resolve(id.hex()),
                SIZE + "-" + roots.get(path).validationRoot());
    }

    void put(String path) {
        byte[] bytes = bytesOf(path);
        ShardHasher hasher = new ShardHasher();
        hasher.update(bytes, 0, SIZE);
        ShardRoots shard = hasher.finish().roots();
        roots.put(path, shard);
        Hash hash = Hash.of(Hashes.sha256(bytes));
        UploadMeta meta =
                UploadMeta.part("c", new RemotePath(path), "", SIZE, SIZE, 0).closing(hash, shard, null, net.owner);
        net.blobber.writing().uploads().receive(terms(), "c", meta, bytes, new byte[0], true);
        commit(new ObjectChange.Put(
                new RemotePath(path),
                new CodedContent(SIZE, hash, List.of(shard, shard), null),
                Attributes.NONE.withKey("key-of-" + path.substring(1))));
        net.partnersShards.put(shard.validationRoot().hex(), sample(path));
    }

    void remove(RemotePath path) {
        net.blobber.writing().edits().delete(terms(), "c", path);
        commit(new ObjectChange.Remove(path, false));
    }

    /** Within the top directory. */
    void rename(String from, String to) {
        net.blobber.writing().edits().rename(terms(), "c", new RemotePath(from), to.substring(1));
        roots.put(to, roots.get(from));
        commit(new ObjectChange.Move(new RemotePath(from), new RemotePath(to), List.of("key-of-" + to.substring(1))));
    }

    void rollBack() {
        lock();
        Allocation before = allocation();
        net.call(
                net.owner,
                new Input.RollbackObjects(before.version().restoring(before.previousVersion(), net.owner), holders()));
        net.blobber
                .writing()
                .committer()
                .rollback(
                        terms(),
                        "undo",
                        latest().rollback(before.previousVersion().fileMetaRoot(), net.owner));
        finish();
    }

    void lock() {
        net.blobber.writing().locks().lock(terms(), "c", -1);
    }

    /** The file's block, as a checker would be sent it. */
    RangeProof sample(String path) {
        SampleTask task = SampleTask.of(
                Hashes.sha3(path).hex(),
                new NodeId(net.owner.id()),
                new PieceChallenge.Party(net.id(), "blobber", ""),
                List.of(new SampleTask.Blocks(id, SIZE, roots.get(path).validationRoot(), 0, 1)),
                net.ledgerWallet);
        return net.blobber.sample(SampleRequest.of(task, net.owner), 0);
    }

    /** Does the work of the job for the blobber's open order, and redeems its marker. */
    void rebuild() {
        SlotRebuild job = openJob();
        checkFiles(job, job.filesAfter("").objects());
        job.adoptTree(() -> {});
        net.jobs.state = BlobberJobs.State.COMPLETED;
        redeem();
        net.step("repairs");
    }

    SlotRebuild openJob() {
        net.step("repairs");
        return net.blobber
                .rebuilds()
                .open(id, allocation().repairBy(net.id()).orElseThrow().id());
    }

    /** The job's first step. */
    static void checkFiles(SlotRebuild job, List<ObjectRecord> files) {
        files.forEach(file -> job.rebuildIfNeeded(file).ifPresent(shard -> job.install(List.of(shard))));
    }

    void redeem() {
        net.step("write-markers");
        net.round();
        net.step("write-markers");
    }

    static byte[] bytesOf(String path) {
        byte[] bytes = new byte[SIZE];
        new Random(path.hashCode()).nextBytes(bytes);
        return bytes;
    }

    private void commit(ObjectChange change) {
        lock();
        Allocation before = allocation();
        FileIds ids = new FileIds(new UUID(0, before.version().number()));
        TreeEditor<ObjectRecord> tree = verifiedTree().editor(ids);
        change.applyTo(tree, before.layout(), false);
        AllocationVersion next = before.version()
                .next(
                        tree.finish().root(),
                        Math.max(
                                net.clock.instant().getEpochSecond(),
                                before.version().timestamp() + 1),
                        net.owner);
        WriteMarker marker = WriteMarker.next(latest(), id, net.id(), next.tree(0), next.timestamp(), net.owner);
        net.blobber.writing().committer().commit(terms(), "c", marker, ids.issued());
        net.call(net.owner, new Input.CommitObjects(next, List.of(change), ids.issued(), holders()));
        finish();
    }

    private void finish() {
        net.blobber.writing().locks().unlock(terms(), "c");
        if (redeemsMarkers) {
            redeem();
        }
        net.step("cleanup");
    }

    private List<NodeId> holders() {
        return List.of(net.id(), new NodeId(net.partner.id()));
    }

    private WriteMarker latest() {
        return net.blobber.writing().committer().latestMarkers(terms()).latestWriteMarker();
    }

    private SlotTerms terms() {
        return SlotTerms.of(allocation(), net.id());
    }
}
