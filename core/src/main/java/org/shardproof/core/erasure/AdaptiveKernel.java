package org.shardproof.core.erasure;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Codes with the plain kernel, and moves a matrix to vector loops once it is busy and they are warm. */
final class AdaptiveKernel implements Kernel {
    static final int MATRICES = 64;

    /** Per shard, for each loop to compile. No small file exceeds it. */
    static final long BUSY_BYTES = 2 << 20;

    /** After a failed warm-up, a matrix must code this many times more before the next. */
    static final int BACK_OFF = 64;

    private final Kernel plain = new PlainKernel();
    private final Function<int[][], Optional<VectorLoops>> warmUp;
    private final Executor background;

    /** Least recently used first. Setting up a Caffeine cache would add 35 ms of processor time to the start of every transfer. */
    private final Map<Matrix, Usage> recent = new LinkedHashMap<>(MATRICES, 1, true);

    private final AtomicBoolean warming = new AtomicBoolean();
    private final AtomicLong vectorBytes = new AtomicLong();
    private final AtomicLong vectorNanos = new AtomicLong();

    AdaptiveKernel(Function<int[][], Optional<VectorLoops>> warmUp, Executor background) {
        this.warmUp = warmUp;
        this.background = background;
    }

    long vectorBytes() {
        return vectorBytes.get();
    }

    long vectorNanos() {
        return vectorNanos.get();
    }

    @Override
    public void multiply(int[][] rows, byte[][] inputs, byte[][] outputs, int offset, int length) {
        Usage usage = usageOf(rows);
        VectorLoops loops = usage.loops;
        if (loops != null) {
            long start = System.nanoTime();
            loops.multiply(inputs, outputs, offset, length);
            vectorNanos.addAndGet(System.nanoTime() - start);
            vectorBytes.addAndGet((long) inputs.length * (length - length % HornerCompiler.VECTOR_BYTES));
            return;
        }
        plain.multiply(rows, inputs, outputs, offset, length);
        // One warm-up at a time and no queue: a matrix that stays busy asks again.
        if (usage.plainBytes.addAndGet(length) > usage.dueBytes && warming.compareAndSet(false, true)) {
            try {
                background.execute(() -> promote(rows, usage));
            } catch (RejectedExecutionException busy) {
                // A later call tries again.
                warming.set(false);
            }
        }
    }

    private void promote(int[][] rows, Usage usage) {
        try {
            usage.dueBytes = BACK_OFF * usage.plainBytes.get();
            if (usage.loops == null) {
                usage.loops = warmUp.apply(rows).orElse(null);
            }
        } finally {
            warming.set(false);
        }
    }

    private synchronized Usage usageOf(int[][] rows) {
        Usage usage = recent.computeIfAbsent(new Matrix(rows), unseen -> new Usage(rows));
        if (recent.size() > MATRICES) {
            recent.remove(recent.keySet().iterator().next());
        }
        return usage;
    }

    private record Matrix(int[][] rows) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Matrix matrix && Arrays.deepEquals(rows, matrix.rows);
        }

        @Override
        public int hashCode() {
            return Arrays.deepHashCode(rows);
        }
    }

    private static final class Usage {
        final AtomicLong plainBytes = new AtomicLong();
        volatile long dueBytes;
        volatile @Nullable VectorLoops loops;

        Usage(int[][] rows) {
            dueBytes = BUSY_BYTES * VectorLoops.blocks(rows);
        }
    }
}
