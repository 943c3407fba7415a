package org.shardproof.core.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class AdaptiveKernelTest {
    private static final int BUSY = (int) AdaptiveKernel.BUSY_BYTES;

    private final Queue<Runnable> warmUps = new ArrayDeque<>();
    private final AdaptiveKernel kernel = new AdaptiveKernel(rows -> Optional.of(new VectorLoops(rows)), warmUps::add);
    private final byte[][] inputs = KernelTest.random(1, BUSY, 3);
    private final byte[][] outputs = new byte[1][BUSY];

    @Test
    void aMatrixStaysPlainUntilItIsBusyAndWarm() {
        code(kernel, 7, BUSY);
        assertThat(warmUps).isEmpty();
        code(kernel, 7, 64);
        code(kernel, 7, 64);
        assertThat(warmUps).hasSize(1);
        assertThat(kernel.vectorBytes()).isZero();

        warmUps.remove().run();
        code(kernel, 7, 70);
        code(kernel, 8, 70);
        assertThat(kernel.vectorBytes()).isEqualTo(64);
    }

    @Test
    void matricesWarmUpOneAtATime() {
        makeBusy(kernel, 7);
        makeBusy(kernel, 8);
        assertThat(warmUps).hasSize(1);

        warmUps.remove().run();
        code(kernel, 8, 64);
        assertThat(warmUps).hasSize(1);
    }

    @Test
    void theLeastRecentlyUsedMatrixIsForgotten() {
        for (int coefficient = 1; coefficient <= 2; coefficient++) {
            makeBusy(kernel, coefficient);
            warmUps.remove().run();
        }
        for (int other = 0; other < AdaptiveKernel.MATRICES; other++) {
            code(kernel, 100 + other, 1);
            code(kernel, 1, 1);
        }
        code(kernel, 2, 64);
        assertThat(kernel.vectorBytes()).isZero();
        code(kernel, 1, 64);
        assertThat(kernel.vectorBytes()).isEqualTo(64);
    }

    @Test
    void aFailedWarmUpIsRetriedOnlyAfterMuchMoreWork() {
        AdaptiveKernel failing = new AdaptiveKernel(rows -> Optional.empty(), warmUps::add);
        makeBusy(failing, 1);
        warmUps.remove().run();
        for (int i = 1; i < AdaptiveKernel.BACK_OFF; i++) {
            code(failing, 1, BUSY);
        }
        assertThat(warmUps).isEmpty();
        makeBusy(failing, 1);
        assertThat(warmUps).hasSize(1);
    }

    private void makeBusy(AdaptiveKernel target, int coefficient) {
        code(target, coefficient, BUSY);
        code(target, coefficient, 1);
    }

    private void code(AdaptiveKernel target, int coefficient, int length) {
        target.multiply(new int[][] {{coefficient}}, inputs, outputs, 0, length);
        assertThat(outputs[0][0]).isEqualTo((byte) Galois.multiply(coefficient, inputs[0][0] & 0xFF));
    }
}
