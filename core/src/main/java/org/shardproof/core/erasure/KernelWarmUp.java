package org.shardproof.core.erasure;

import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.shardproof.core.Background;

/** Runs a matrix's vector loops on scratch data until C2 has compiled them, so that no caller has to. */
final class KernelWarmUp {
    // C2 takes a method after about 15,000 calls and iterations; short calls get there with the least boxing.
    private static final int CALL_BYTES = 4 * HornerCompiler.VECTOR_BYTES;
    private static final int CALLS_PER_ROUND = 250;
    private static final int ROUNDS_WITHOUT_PAUSE = 2;
    private static final int ROUNDS = 600;
    private static final int PAUSE_MILLIS = 50;
    private static final int COMPARISON_BYTES = 2048;

    private KernelWarmUp() {}

    static void inBackground(Runnable task) {
        Background.start("kernel-warm-up", task);
    }

    /** Returns the loops once they have beaten the plain kernel with the same bytes, or nothing if they never do. */
    static Optional<VectorLoops> compile(int[][] rows) {
        if (!VectorSupport.available()) {
            return Optional.empty();
        }
        try {
            VectorLoops loops = new VectorLoops(rows);
            return train(rows, loops) ? Optional.of(loops) : Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (LinkageError e) {
            // The API is incubating, and a later JDK may change it.
            System.getLogger(KernelWarmUp.class.getName()).log(Level.DEBUG, "no vector kernel", e);
        }
        return Optional.empty();
    }

    private static boolean train(int[][] rows, VectorLoops loops) throws InterruptedException {
        byte[][] inputs = new byte[rows[0].length][COMPARISON_BYTES];
        Arrays.stream(inputs).forEach(new Random(0)::nextBytes);
        byte[][] expected = new byte[rows.length][COMPARISON_BYTES];
        byte[][] actual = new byte[rows.length][COMPARISON_BYTES];
        Kernel plain = new PlainKernel();
        long plainBest = Long.MAX_VALUE;
        for (int round = 0; round < ROUNDS; round++) {
            for (int call = 0; call < CALLS_PER_ROUND; call++) {
                loops.multiply(inputs, actual, 0, CALL_BYTES);
            }
            // The best time so far, so that a pause in one plain run cannot let slow loops win.
            plainBest = Math.min(plainBest, nanos(() -> plain.multiply(rows, inputs, expected, 0, COMPARISON_BYTES)));
            long vector = nanos(() -> loops.multiply(inputs, actual, 0, COMPARISON_BYTES));
            if (round >= ROUNDS_WITHOUT_PAUSE) {
                if (vector < plainBest) {
                    return Arrays.deepEquals(expected, actual);
                }
                Thread.sleep(PAUSE_MILLIS);
            }
        }
        return false;
    }

    private static long nanos(Runnable task) {
        long start = System.nanoTime();
        task.run();
        return System.nanoTime() - start;
    }
}
