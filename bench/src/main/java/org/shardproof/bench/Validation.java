package org.shardproof.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.IncomingProof;
import org.shardproof.core.proof.ObjectPath;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/** A validator's work on the bytes of one proof, beside only the hashes and the signature check that it calls for. */
final class Validation {
    private static final AllocationId ALLOCATION =
            new AllocationId(Hashes.sha3("allocation").hex());
    private static final NodeId BLOBBER = new NodeId(Hashes.sha3("blobber").hex());

    private final Wallet owner = Wallet.generate(new Random(1));
    private final Map<RemotePath, List<Ref>> children = new HashMap<>();
    private final Challenge challenge;
    private final WriteMarker marker;
    private final ProofRequest.LeafProof leaf;
    private final Hash fixedRoot;
    private final byte[] body;

    /** Every text that has to be hashed, made ready beforehand. */
    private final List<byte[]> texts = new ArrayList<>();

    /** Two levels of ten directories, each with so many files. */
    private Validation(int files, int shardBytes) {
        byte[] shard = new byte[shardBytes];
        new Random(1).nextBytes(shard);
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        ShardHasher.Result hashed = hasher.finish();
        ShardContent content = new ShardContent(
                shardBytes,
                hashed.roots().validationRoot(),
                hashed.roots().fixedMerkleRoot(),
                4L * shardBytes,
                Hashes.sha3("file"),
                Limits.BLOCK_BYTES);
        fixedRoot = content.fixedMerkleRoot();
        Ref root = directory(RemotePath.ROOT, 2, files, content);
        marker = WriteMarker.next(null, ALLOCATION, BLOBBER, WriteMarker.Tree.of(root), 1, owner);
        challenge = new Challenge(
                Hashes.sha3("id").hex(),
                1,
                1,
                ALLOCATION,
                BLOBBER,
                7,
                root.hash(),
                1,
                null,
                List.of(),
                0,
                null,
                "",
                "",
                Hash.NONE,
                Hash.NONE,
                false);
        byte[] stripes = new byte[shardBytes / FixedTree.LEAVES];
        for (int at = 0; at < stripes.length; at += FixedTree.STRIPE_BYTES) {
            int from = at * FixedTree.LEAVES + challenge.leaf() * FixedTree.STRIPE_BYTES;
            System.arraycopy(shard, from, stripes, at, FixedTree.STRIPE_BYTES);
        }
        leaf = new ProofRequest.LeafProof(hashed.fixedTree().proof(challenge.leaf()), stripes, challenge.leaf());
        ObjectPath path = ObjectPath.select(challenge, root, node -> requireNonNull(children.get(node.path())));
        body = Json.bytes(new ProofRequest(
                challenge.id(),
                List.of(new ProofRequest.KeyedMarker(marker, owner.publicKey().hex())),
                path,
                leaf,
                null));
        texts.add(body);
        listTexts(path.path());
    }

    static void run(Report report) throws IOException {
        for (int[] shape : new int[][] {{10, 1 << 20}, {100, 1 << 20}, {100, 256 << 20}}) {
            Validation proof = new Validation(shape[0], shape[1]);
            Hash hash = Hashes.sha3(proof.body);
            Timing.Trial whole = () -> Timing.cpu(4, () -> proof.validate(hash));
            Timing.Trial bare = () -> Timing.cpu(4, proof::hashAndVerify);
            Timing.sideBySide(300, whole, bare);
            double[] seconds = Timing.sideBySide(201, whole, bare);
            report.atMost(
                    2,
                    seconds[0] / seconds[1],
                    "Validate a proof of a %d MiB shard among %d files".formatted(shape[1] >> 20, shape[0]),
                    "%.2f ms; its hashes and signature %.2f ms".formatted(seconds[0] * 1e3, seconds[1] * 1e3));
        }
    }

    private void validate(Hash requestHash) {
        IncomingProof proof = new IncomingProof(new ByteArrayInputStream(body), body.length);
        Timing.check(proof.judge(challenge, owner.publicKey(), requestHash).passed(), "the proof failed");
    }

    private void hashAndVerify() {
        texts.forEach(text -> Timing.check(!Hashes.sha3(text).isEmpty(), "no hash"));
        Timing.check(
                owner.publicKey().signed(marker)
                        && FixedTree.proves(fixedRoot, leaf.leafInd(), leaf.data(), leaf.proof()),
                "the proof failed");
    }

    private Ref directory(RemotePath path, int levels, int files, ShardContent content) {
        List<Ref> list = IntStream.range(0, levels == 0 ? files : 10)
                .mapToObj(number -> path.child("name-%03d".formatted(number)))
                .map(child -> levels == 0
                        ? Ref.file(ALLOCATION, child, idOf(child), content)
                        : directory(child, levels - 1, files, content))
                .toList();
        children.put(path, list);
        return Ref.directory(ALLOCATION, path, path.isRoot() ? "" : idOf(path), list);
    }

    /** A file has two hashes, and so has a directory whose children are listed. */
    private void listTexts(Ref node) {
        if (!node.isDirectory()) {
            add(
                    ALLOCATION,
                    node.type(),
                    node.name(),
                    node.path(),
                    node.size(),
                    node.validationRoot(),
                    node.fixedMerkleRoot(),
                    node.actualFileSize(),
                    node.actualFileHash(),
                    node.chunkSize(),
                    node.fileId());
            add(node.path(), node.size(), node.actualFileSize(), node.actualFileHash());
        } else if (!node.list().isEmpty()) {
            add(
                    ALLOCATION,
                    node.path(),
                    node.fileId(),
                    node.list().stream().map(child -> child.hash().hex()).collect(Collectors.joining(":")));
            add(
                    node.path(),
                    node.list().stream()
                            .map(child -> child.fileMetaHash().hex())
                            .collect(Collectors.joining(":")));
            node.list().forEach(this::listTexts);
        }
    }

    private void add(Object... fields) {
        texts.add(Hashes.join(fields).getBytes(UTF_8));
    }

    private static String idOf(RemotePath path) {
        return UUID.nameUUIDFromBytes(path.text().getBytes(UTF_8)).toString();
    }
}
