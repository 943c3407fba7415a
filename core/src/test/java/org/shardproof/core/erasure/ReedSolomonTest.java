package org.shardproof.core.erasure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

class ReedSolomonTest {
    private static final int LENGTH = 109;

    @ParameterizedTest
    @CsvSource({"3,4,plain", "4,2,plain", "3,4,vector", "4,2,vector"})
    void everyLossWithinParityIsRebuiltAndAnyMoreIsNamed(int data, int parity, String kernel) {
        Layout layout = new Layout(data, parity);
        ReedSolomon codec = new ReedSolomon(layout, kernel.equals("plain") ? KernelTest.PLAIN : KernelTest.VECTOR);
        byte[][] original = encoded(layout);
        int[] all = IntStream.range(0, layout.slots()).toArray();
        for (int pattern = 0; pattern < 1 << layout.slots(); pattern++) {
            byte[][] shards = KernelTest.copy(original);
            boolean[] present = new boolean[layout.slots()];
            for (int slot : all) {
                present[slot] = (pattern >> slot) % 2 == 0;
                if (!present[slot]) {
                    Arrays.fill(shards[slot], (byte) 0x55);
                }
            }
            if (Integer.bitCount(pattern) <= parity) {
                codec.reconstruct(shards, present, all, 0, LENGTH);
                assertThat(shards).isDeepEqualTo(original);
            } else {
                assertThatExceptionOfType(ShardproofException.class)
                        .isThrownBy(() -> codec.reconstruct(shards, present, all, 0, LENGTH))
                        .matches(e -> e.code() == ErrorCode.TOO_FEW_SHARDS)
                        .withMessageEndingWith(Arrays.stream(all)
                                .filter(slot -> !present[slot])
                                .mapToObj(Integer::toString)
                                .collect(Collectors.joining(", ", "missing slots ", "")));
            }
        }
    }

    @Test
    void aShardThatIsNeitherPresentNorWantedMayBeEmpty() {
        byte[][] original = encoded(Layout.DEFAULT);
        byte[][] shards = KernelTest.copy(original);
        shards[1] = new byte[0];
        shards[5] = new byte[LENGTH];
        boolean[] present = {true, false, true, true, true, false};

        ReedSolomon.of(Layout.DEFAULT).reconstruct(shards, present, new int[] {5, 0, 5}, 0, LENGTH);

        assertThat(shards[5]).isEqualTo(original[5]);
    }

    @Test
    void wrongShapesAreRefused() {
        ReedSolomon codec = ReedSolomon.of(Layout.DEFAULT);
        assertThatIllegalArgumentException().isThrownBy(() -> codec.encode(new byte[5][8], 0, 8));
        assertThatIndexOutOfBoundsException().isThrownBy(() -> codec.encode(new byte[6][8], 1, 8));
    }

    private static byte[][] encoded(Layout layout) {
        byte[][] shards = KernelTest.random(layout.slots(), LENGTH, 2);
        ReedSolomon.of(layout).encode(shards, 0, LENGTH);
        return shards;
    }
}
