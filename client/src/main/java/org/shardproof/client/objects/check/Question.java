package org.shardproof.client.objects.check;

import java.security.MessageDigest;
import java.util.List;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/**
 * A probe, with the test of its answer. Those of one stretch must be answered in order.
 *
 * @param covers how many bytes of the shard it counts for in the progress
 */
record Question(Stretch stretch, Probe probe, Predicate<ProbeAnswer> isRight, long covers) {
    /** A shard up to this size is shorter than a leaf with its proof. */
    private static final int TINY_BYTES = FixedTree.STRIPE_BYTES + FixedTree.DEPTH * Hashes.BYTES;

    /** For every byte, in probes of up to {@code most} blocks. */
    static Stream<Question> reading(Stretch stretch, Stretch.Part part, int most) {
        return probes(part, most, Probe.WHOLE).stream()
                .map(probe -> new Question(stretch, probe, answer -> answer.provesBlocks(probe), probe.span()));
    }

    /** For 64 bytes of every block. The part is all of its shard. */
    static Stream<Question> sampling(Stretch stretch, Stretch.Part part, RandomGenerator random) {
        if (part.shardSize() <= TINY_BYTES) {
            return reading(stretch, part, 1);
        }
        List<Integer> leaves = drawLeaves(part.shardSize(), random);
        return leaves.stream().flatMap(leaf -> {
            MessageDigest digest = Hashes.newSha256();
            return probes(part, Probe.BLOCKS_PER_REQUEST, leaf).stream()
                    .map(probe -> new Question(
                            stretch,
                            probe,
                            answer -> {
                                digest.update(answer.data());
                                return probe.firstBlock() + probe.blocks() < part.to()
                                        || FixedTree.provesHash(
                                                part.roots().fixedMerkleRoot(), leaf, digest.digest(), answer.hashes());
                            },
                            leaf.equals(leaves.get(0)) ? probe.span() : 0));
        });
    }

    /** Any leaf that has bytes. If it has no whole stripe of a short last block, then also one that has. */
    static List<Integer> drawLeaves(long shardSize, RandomGenerator random) {
        int first = random.nextInt((int) Math.min(FixedTree.LEAVES, Limits.ceilDiv(shardSize, FixedTree.STRIPE_BYTES)));
        int rest = (int) (shardSize % Limits.BLOCK_BYTES);
        int reaching = rest == 0 ? FixedTree.LEAVES : Math.max(1, rest / FixedTree.STRIPE_BYTES);
        return first < reaching ? List.of(first) : List.of(first, random.nextInt(reaching));
    }

    static List<Probe> probes(Stretch.Part part, int most, int leaf) {
        return LongStream.iterate(part.from(), first -> first < part.to(), first -> first + most)
                .mapToObj(first -> new Probe(
                        part.shardSize(),
                        part.roots().validationRoot(),
                        first,
                        (int) Math.min(most, part.to() - first),
                        leaf))
                .toList();
    }
}
