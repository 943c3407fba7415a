package org.shardproof.core.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both kernels, forced, against byte-by-byte multiplication. */
class KernelTest {
    static final Kernel PLAIN = new PlainKernel();
    static final Kernel VECTOR =
            (rows, in, out, offset, length) -> new VectorLoops(rows).multiply(in, out, offset, length);
    private static final Kernel BYTEWISE = KernelTest::bytewise;

    @ParameterizedTest
    @CsvSource({"1,1,9001", "1,255,133", "255,1,133", "128,128,69", "4,2,9001", "11,5,4200", "4,2,0", "4,2,31"})
    void kernelsAgreeOnEncodingAndRebuilding(int data, int parity, int length) {
        Layout layout = new Layout(data, parity);
        byte[][] noise = random(layout.slots(), length + 10, 1);
        byte[][] expected = copy(noise);
        new ReedSolomon(layout, BYTEWISE).encode(expected, 3, length);

        for (Kernel kernel : new Kernel[] {PLAIN, VECTOR}) {
            ReedSolomon codec = new ReedSolomon(layout, kernel);
            byte[][] shards = copy(noise);
            codec.encode(shards, 3, length);
            assertThat(shards).isDeepEqualTo(expected);

            boolean[] present = new boolean[layout.slots()];
            Arrays.fill(present, parity, layout.slots(), true);
            int[] lost = new int[parity];
            for (int slot = 0; slot < parity; slot++) {
                lost[slot] = slot;
                Arrays.fill(shards[slot], 3, 3 + length, (byte) 0x55);
            }
            codec.reconstruct(shards, present, lost, 3, length);
            assertThat(shards).isDeepEqualTo(expected);
        }
    }

    /** Each coefficient leaves a different constant in the vector kernel's sums. */
    @Test
    void kernelsMultiplyEveryPairOfBytes() {
        int[][] rows = IntStream.range(1, 256).mapToObj(c -> new int[] {c}).toArray(int[][]::new);
        byte[][] inputs = new byte[1][256];
        IntStream.range(0, 256).forEach(value -> inputs[0][value] = (byte) value);
        byte[][] expected = new byte[rows.length][256];
        bytewise(rows, inputs, expected, 0, 256);

        for (Kernel kernel : new Kernel[] {PLAIN, VECTOR}) {
            byte[][] outputs = new byte[rows.length][256];
            kernel.multiply(rows, inputs, outputs, 0, 256);
            assertThat(outputs).isDeepEqualTo(expected);
        }
    }

    @Property(tries = 60, seed = "1")
    void kernelsAgreeOnAnyMatrixAndTouchOnlyTheRange(
            @ForAll @IntRange(min = 1, max = 22) int columns,
            @ForAll @IntRange(min = 1, max = 9) int rowCount,
            @ForAll @IntRange(max = 70) int offset,
            @ForAll @IntRange(max = 2200) int length,
            @ForAll long seed) {
        Random random = new Random(seed);
        int[][] rows = new int[rowCount][];
        Arrays.setAll(rows, row -> random.ints(columns, 1, 256).toArray());
        int size = offset + length + random.nextInt(3);
        byte[][] inputs = random(columns, size, seed);
        byte[][] noise = random(rowCount, size, seed + 1);
        byte[][] expected = copy(noise);
        bytewise(rows, inputs, expected, offset, length);

        for (Kernel kernel : new Kernel[] {PLAIN, VECTOR}) {
            byte[][] outputs = copy(noise);
            kernel.multiply(rows, inputs, outputs, offset, length);
            assertThat(outputs).isDeepEqualTo(expected);
            assertThat(inputs).isDeepEqualTo(random(columns, size, seed));
        }
    }

    static byte[][] random(int count, int length, long seed) {
        byte[][] shards = new byte[count][length];
        Arrays.stream(shards).forEach(new Random(seed)::nextBytes);
        return shards;
    }

    static byte[][] copy(byte[][] shards) {
        return Arrays.stream(shards).map(byte[]::clone).toArray(byte[][]::new);
    }

    private static void bytewise(int[][] rows, byte[][] inputs, byte[][] outputs, int offset, int length) {
        for (int row = 0; row < rows.length; row++) {
            for (int at = offset; at < offset + length; at++) {
                int sum = 0;
                for (int column = 0; column < inputs.length; column++) {
                    sum ^= Galois.multiply(rows[row][column], inputs[column][at] & 0xFF);
                }
                outputs[row][at] = (byte) sum;
            }
        }
    }
}
