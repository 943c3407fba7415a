package org.shardproof.core.proof;

import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.LEDGER;
import static org.shardproof.core.Parties.OWNER;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.MemoryTree;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeEditor;

/** One blobber's part of an allocation, with the owner's markers for it. It answers challenges honestly. */
final class HeldSlot {
    private final MemoryTree<Ref> tree = MemoryTree.ofRefs(ALLOCATION);
    private final FileIds ids = new FileIds(new UUID(0, 1));
    private final Map<Hash, byte[]> shards = new HashMap<>();
    private final List<WriteMarker> markers = new ArrayList<>();
    private Map<RemotePath, Ref> beforeLastCommit = Map.of();
    private long time = 1000;

    HeldSlot put(String path, int size) {
        byte[] shard = Vectors.stream(path + size, size);
        ShardContent content = Shards.content(shard, 4L * size, Hashes.sha3(shard));
        shards.put(content.fixedMerkleRoot(), shard);
        return commit(editor ->
                editor.put(new RemotePath(path), id -> Ref.file(ALLOCATION, new RemotePath(path), id, content)));
    }

    HeldSlot mkdir(String path) {
        return commit(editor -> editor.mkdir(new RemotePath(path)));
    }

    HeldSlot remove(String path) {
        return commit(editor -> editor.remove(new RemotePath(path)));
    }

    HeldSlot rollback() {
        tree.nodes().clear();
        tree.nodes().putAll(beforeLastCommit);
        markers.add(last().rollback(root() == null ? Hash.NONE : root().fileMetaHash(), OWNER));
        return this;
    }

    /** The ledger starts a new chain for the same tree, dated like the owner's last commit. */
    HeldSlot repair() {
        markers.add(WriteMarker.next(null, ALLOCATION, BLOBBER, state(), time, LEDGER));
        return this;
    }

    /** Has the owner sign every marker so far in the form without chain fields. */
    HeldSlot unchain() {
        markers.replaceAll(marker ->
                with(with(marker, "/chain_hash", ""), "/chain_size", 0).signedBy(OWNER));
        return this;
    }

    Ref root() {
        return tree.root();
    }

    Ref node(String path) {
        return tree.nodes().get(new RemotePath(path));
    }

    List<Ref> children(String path) {
        return tree.children(node(path));
    }

    byte[] shard(String path) {
        return shards.get(node(path).fixedMerkleRoot());
    }

    WriteMarker marker(int index) {
        return markers.get(index);
    }

    WriteMarker last() {
        return markers.get(markers.size() - 1);
    }

    /** A challenge as of that marker, with the honest answer. */
    Answer answer(int challenged, long seed) {
        WriteMarker marker = marker(challenged);
        boolean repaired = marker.clientId().equals(LEDGER.id());
        Challenge challenge = new Challenge(
                "challenge",
                time,
                1,
                ALLOCATION,
                BLOBBER,
                seed,
                marker.allocationRoot(),
                marker.timestamp(),
                marker.chainHash(),
                List.of(),
                0,
                null,
                repaired ? "repair" : "",
                repaired ? LEDGER.publicKey().hex() : "",
                Hash.NONE,
                Hash.NONE,
                false);
        ObjectPath path = root() == null ? null : ObjectPath.select(challenge, root(), tree::children);
        ProofRequest.LeafProof proof = path == null || path.metaData() == null
                ? null
                : prove(path.metaData().path().text(), challenge.leaf());
        return new Answer(challenge, new ProofRequest(challenge.id(), List.of(), path, proof, null))
                .markers(markers.subList(challenged, markers.size()).toArray(WriteMarker[]::new));
    }

    /** The honest answer to a challenge as of the last marker. */
    Answer answer(long seed) {
        return answer(markers.size() - 1, seed);
    }

    /** The honest answer for the first seed that picks this file. */
    Answer answerFor(String path) {
        return LongStream.range(1, 1000)
                .mapToObj(this::answer)
                .filter(answer ->
                        answer.request().objectPath().metaData().path().equals(new RemotePath(path)))
                .findFirst()
                .orElseThrow();
    }

    ProofRequest.LeafProof prove(String path, int leaf) {
        return new ProofRequest.LeafProof(
                Shards.hash(shard(path)).fixedTree().proof(leaf), Shards.leaf(shard(path), leaf), leaf);
    }

    private HeldSlot commit(Consumer<TreeEditor<Ref>> change) {
        beforeLastCommit = Map.copyOf(tree.nodes());
        tree.edit(ids, change);
        markers.add(WriteMarker.next(markers.isEmpty() ? null : last(), ALLOCATION, BLOBBER, state(), ++time, OWNER));
        return this;
    }

    private WriteMarker.Tree state() {
        return new WriteMarker.Tree(root().hash(), root().fileMetaHash(), root().size());
    }
}
