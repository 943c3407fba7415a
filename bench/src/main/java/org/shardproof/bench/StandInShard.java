package org.shardproof.bench;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.CodedContent;

/** The one shard that every stand-in holds for every file, in memory. */
final class StandInShard {
    /** That of a pack of 32 MiB at 4+2. */
    static final int BYTES = 8 << 20;

    private final byte[] bytes = new byte[BYTES];
    private final List<List<byte[]>> levels = new ArrayList<>();
    private final ShardHasher.Result hashed;

    StandInShard() {
        new SplittableRandom(1).nextBytes(bytes);
        ShardHasher hasher = new ShardHasher(
                1,
                (level, index, hash) -> {
                    if (level == levels.size()) {
                        levels.add(new ArrayList<>());
                    }
                    levels.get(level).add(hash);
                },
                (hash, index) -> {});
        hasher.update(bytes, 0, BYTES);
        hashed = hasher.finish();
    }

    CodedContent file(Layout layout) {
        return new CodedContent(
                (long) BYTES * layout.data(),
                Hashes.sha3("stand-in"),
                Collections.nCopies(layout.slots(), hashed.roots()),
                null);
    }

    byte[] block(long index) {
        int from = Math.toIntExact(index * Limits.BLOCK_BYTES);
        return Arrays.copyOfRange(bytes, from, from + Limits.BLOCK_BYTES);
    }

    RangeProof provedBlock(long index) {
        return RangeProof.of(
                block(index), index, BYTES, (level, at) -> levels.get(level).get((int) at));
    }

    byte[] manifest() {
        ByteArrayOutputStream hashes = new ByteArrayOutputStream();
        levels.get(0).forEach(hashes::writeBytes);
        return hashes.toByteArray();
    }

    ProofRequest.LeafProof leaf(int leaf) {
        ByteArrayOutputStream stripes = new ByteArrayOutputStream();
        for (int block = 0; block < BYTES; block += Limits.BLOCK_BYTES) {
            stripes.write(bytes, block + leaf * FixedTree.STRIPE_BYTES, FixedTree.STRIPE_BYTES);
        }
        return new ProofRequest.LeafProof(hashed.fixedTree().proof(leaf), stripes.toByteArray(), leaf);
    }
}
