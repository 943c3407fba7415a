package org.shardproof.bench;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ObjectPath;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.ledger.allocation.WrittenAllocation;

/** An allocation on stand-ins with a few files: what its owner has signed, and what each holder would keep. */
record StandInAllocation(
        Wallet owner,
        Transaction request,
        List<NodeId> holders,
        Input.CommitObjects commit,
        List<ObjectRecord> records,
        CodedContent content) {
    static final Layout LAYOUT = new Layout(4, 2);
    static final int FILES = 4;

    static StandInAllocation of(
            Wallet owner, String ledgerId, int number, long time, List<NodeId> holders, CodedContent content) {
        Transaction request = Transaction.call(
                owner, ledgerId, number + 1L, time, Input.NewAllocation.of(LAYOUT, 1L << 30, holders, true));
        AllocationId id = AllocationId.of(request.hash());
        FileIds ids = new FileIds(new UUID(1, number));
        TreeEditor<ObjectRecord> tree = new TreeEditor<>(
                null,
                directory -> List.of(),
                (path, fileId, children) -> ObjectRecord.directory(id, LAYOUT.slots(), false, path, fileId, children),
                ids);
        List<ObjectChange> changes = IntStream.range(0, FILES)
                .<ObjectChange>mapToObj(file -> new ObjectChange.Put(path(file), content, Attributes.NONE))
                .toList();
        changes.forEach(change -> change.applyTo(tree, LAYOUT, false));
        TreeEditor.Edit<ObjectRecord> edit = tree.finish();
        AllocationVersion version =
                AllocationVersion.initial(id, LAYOUT.slots()).next(edit.root(), time, owner);
        return new StandInAllocation(
                owner,
                request,
                holders,
                new Input.CommitObjects(version, changes, ids.issued(), holders),
                edit.written(),
                content);
    }

    AllocationId id() {
        return commit.version().allocationId();
    }

    WrittenAllocation written() {
        return new WrittenAllocation(
                request,
                commit.version(),
                records,
                IntStream.range(0, holders.size()).mapToObj(this::redemption).toList());
    }

    private Input.CommitConnection redemption(int slot) {
        AllocationVersion version = commit.version();
        WriteMarker marker =
                WriteMarker.next(null, id(), holders.get(slot), version.tree(slot), version.timestamp(), owner);
        return new Input.CommitConnection(marker, new byte[0], version.seal(slot), Hash.NONE);
    }

    ProofRequest proof(Challenge challenge, StandInShard shard) {
        int slot = holders.indexOf(challenge.blobberId());
        ShardRoots roots = content.roots(slot);
        ShardContent held = new ShardContent(
                StandInShard.BYTES,
                roots.validationRoot(),
                roots.fixedMerkleRoot(),
                content.size(),
                content.hash(),
                Limits.BLOCK_BYTES);
        List<Ref> files = IntStream.range(0, FILES)
                .mapToObj(StandInAllocation::path)
                .map(path ->
                        Ref.file(id(), path, requireNonNull(commit.fileIdMeta().get(path)), held))
                .toList();
        return new ProofRequest(
                challenge.id(),
                List.of(new ProofRequest.KeyedMarker(
                        redemption(slot).writeMarker(), owner.publicKey().hex())),
                ObjectPath.select(challenge, Ref.directory(id(), RemotePath.ROOT, "", files), root -> files),
                shard.leaf(challenge.leaf()),
                null);
    }

    private static RemotePath path(int file) {
        return new RemotePath("/pack-" + file);
    }
}
