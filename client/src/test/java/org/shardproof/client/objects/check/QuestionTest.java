package org.shardproof.client.objects.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;
import org.shardproof.testing.TestFiles;

class QuestionTest {
    private static final int BLOCK = Limits.BLOCK_BYTES;

    @Test
    void theLeafOfALargeShardIsCheckedAcrossItsProbes() {
        int blocks = Probe.BLOCKS_PER_REQUEST + 1;
        byte[] block = TestFiles.bytes(1, BLOCK);
        ShardHasher hasher = new ShardHasher();
        IntStream.range(0, blocks).forEach(any -> hasher.update(block, 0, BLOCK));
        ShardHasher.Result shard = hasher.finish();
        long size = (long) blocks * BLOCK;
        CodedContent coded = new CodedContent(size, Hash.of(Hashes.sha256()), List.of(shard.roots()), null);
        ObjectRecord object = ObjectRecord.file(new RemotePath("/a"), "1", size, coded, Attributes.NONE);
        Stretch stretch = Stretch.whole(object, ObjectKey.of(object));

        IntPredicate passesWithout = lost ->
                Question.sampling(stretch, new Stretch.Part(shard.roots(), size, 0, blocks), new Random(lost))
                        .toList()
                        .stream()
                        .allMatch(question -> {
                            Probe probe = question.probe();
                            ByteBuffer stripes = ByteBuffer.allocate(probe.length());
                            for (long at = probe.firstBlock(); stripes.hasRemaining(); at++) {
                                stripes.put(
                                        at == lost ? new byte[BLOCK] : block,
                                        probe.leaf() * FixedTree.STRIPE_BYTES,
                                        FixedTree.STRIPE_BYTES);
                            }
                            return question.isRight()
                                    .test(new ProbeAnswer(
                                            ProbeAnswer.Status.SERVED,
                                            shard.fixedTree().proof(probe.leaf()),
                                            stripes.array()));
                        });

        assertThat(IntStream.of(-1, 0, blocks - 2, blocks - 1).filter(passesWithout))
                .containsExactly(-1);
    }

    @ParameterizedTest
    @ValueSource(longs = {385, 1000, BLOCK - 1, BLOCK, BLOCK + 1, BLOCK + 64, BLOCK + 65, 3 * BLOCK - 1, 3 * BLOCK})
    void theLeavesReachEveryBlockAndAnyLeafWithBytesCanBeDrawn(long size) {
        Random random = new Random(size);
        long last = (size - 1) % BLOCK + 1;
        Set<Integer> drawn = new HashSet<>();
        LongSummaryStatistics ofLastBlock = new LongSummaryStatistics();
        for (int draw = 0; draw < 20_000; draw++) {
            List<Integer> leaves = Question.drawLeaves(size, random);
            drawn.addAll(leaves);
            ofLastBlock.accept(leaves.stream()
                    .mapToLong(leaf -> FixedTree.leafLength(last, leaf))
                    .max()
                    .orElseThrow());
        }

        assertThat(ofLastBlock.getMin()).isEqualTo(Math.min(last, FixedTree.STRIPE_BYTES));
        assertThat(drawn)
                .isEqualTo(IntStream.range(0, FixedTree.LEAVES)
                        .filter(leaf -> FixedTree.leafLength(size, leaf) > 0)
                        .boxed()
                        .collect(Collectors.toSet()));
    }
}
