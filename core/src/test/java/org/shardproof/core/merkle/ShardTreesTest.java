package org.shardproof.core.merkle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Limits.BLOCK_BYTES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.shardproof.core.Limits;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

class ShardTreesTest {
    @Property(seed = "1", tries = 301)
    void theCompactTreeReportsEveryNodeOfTheFullTreeOnce(@ForAll @IntRange(max = 300) int count) {
        List<byte[]> leaves = IntStream.range(0, count)
                .mapToObj(i -> Vectors.stream("leaf " + i, 32))
                .toList();
        List<String> reported = new ArrayList<>();
        ValidationTree tree =
                new ValidationTree((level, index, hash) -> reported.add(Hashes.join(level, index, Hashes.hex(hash))));
        leaves.forEach(tree::add);
        Hash root = tree.finish();

        List<List<byte[]>> levels = levelsOver(leaves);
        List<String> expected = new ArrayList<>();
        for (int level = 0; level < levels.size(); level++) {
            assertThat(ValidationTree.width(count, level))
                    .isEqualTo(levels.get(level).size());
            for (int index = 0; index < levels.get(level).size(); index++) {
                expected.add(
                        Hashes.join(level, index, Hashes.hex(levels.get(level).get(index))));
            }
        }
        assertThat(root).isEqualTo(rootOver(leaves));
        assertThat(reported.stream().sorted().toList())
                .isEqualTo(expected.stream().sorted().toList());
    }

    @Property(seed = "2", tries = 40)
    void anyPortionsGiveTheRootsOfTheDefinitions(
            @ForAll @IntRange(max = 4) int whole,
            @ForAll @IntRange(max = BLOCK_BYTES - 1) int rest,
            @ForAll long seed) {
        Random random = new Random(seed);
        byte[] shard = new byte[whole * BLOCK_BYTES + rest];
        random.nextBytes(shard);
        ShardHasher hasher = new ShardHasher();
        int at = 0;
        while (at < shard.length) {
            int length = Math.min(shard.length - at, random.nextInt(1 << random.nextInt(19)));
            hasher.update(shard, at, length);
            at += length;
        }

        List<byte[]> blocks = IntStream.range(0, (int) Limits.blocks(shard.length))
                .mapToObj(i -> Hashes.sha256(Shards.blocks(shard, i, 1)))
                .toList();
        List<byte[]> leaves = IntStream.range(0, FixedTree.LEAVES)
                .mapToObj(i -> Hashes.sha256(Shards.leaf(shard, i)))
                .toList();
        assertThat(hasher.finish().roots())
                .isEqualTo(new ShardRoots(
                        rootOver(leaves), rootOver(blocks), Hash.of(Hashes.sha256(blocks.toArray(byte[][]::new)))));
    }

    @Property(seed = "3", tries = 60)
    void aFixedProofHoldsOnlyAsItWasMade(
            @ForAll @IntRange(max = 2 * BLOCK_BYTES) int extra,
            @ForAll @IntRange(max = 1023) int leaf,
            @ForAll @IntRange(max = 9) int level) {
        byte[] shard = Vectors.stream("fixed", BLOCK_BYTES + extra);
        FixedTree tree = Shards.hash(shard).fixedTree();
        Hash root = tree.root();
        byte[] data = Shards.leaf(shard, leaf);
        List<byte[]> proof = tree.proof(leaf);
        List<byte[]> changed = new ArrayList<>(proof);
        changed.set(level, Hashes.sha256(proof.get(level)));

        assertThat(FixedTree.leafLength(shard.length, leaf)).isEqualTo(data.length);
        assertThat(FixedTree.proves(root, leaf, data, proof)).isTrue();
        assertThat(FixedTree.proves(root, leaf, data, changed)).isFalse();
        assertThat(FixedTree.proves(root, leaf ^ (1 << level), data, proof)).isFalse();
        assertThat(FixedTree.proves(root, leaf + FixedTree.LEAVES, data, proof)).isFalse();
        assertThat(FixedTree.proves(root, leaf, Arrays.copyOf(data, data.length + 1), proof))
                .isFalse();
        data[extra % data.length] ^= 1;
        assertThat(FixedTree.proves(root, leaf, data, proof)).isFalse();
    }

    private static Hash rootOver(List<byte[]> leaves) {
        List<List<byte[]>> levels = levelsOver(leaves);
        return leaves.isEmpty()
                ? Hash.NONE
                : Hash.of(levels.get(levels.size() - 1).get(0));
    }

    private static List<List<byte[]>> levelsOver(List<byte[]> leaves) {
        List<List<byte[]>> levels = new ArrayList<>(List.of(leaves));
        List<byte[]> row = leaves;
        while (row.size() > 1) {
            List<byte[]> above = new ArrayList<>();
            for (int i = 0; i < row.size(); i += 2) {
                above.add(Hashes.sha256(
                        row.subList(i, Math.min(i + 2, row.size())).toArray(byte[][]::new)));
            }
            levels.add(above);
            row = above;
        }
        return levels;
    }
}
