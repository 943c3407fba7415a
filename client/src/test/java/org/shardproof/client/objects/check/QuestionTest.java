package org.shardproof.client.objects.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Limits;
import org.shardproof.core.merkle.FixedTree;

class QuestionTest {
    private static final int BLOCK = Limits.BLOCK_BYTES;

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
