package org.shardproof.bench;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;

/** Segments of d × 64 KiB coded per second, by each kernel, through the public API and the command line's JVM flag. */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED")
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class ReedSolomonBenchmark {
    private static final int PIECE = Limits.BLOCK_BYTES;
    private static final long WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(60);

    @Param({"plain", "vector"})
    public String kernel = "";

    @Param("4+2")
    public String layout = "";

    private ReedSolomon codec = ReedSolomon.of(Layout.DEFAULT);
    private byte[][] shards = {};
    private boolean[] present = {};
    private int[] lost = {};

    @Setup(Level.Trial)
    public void prepare(BenchmarkParams params) {
        // Each trial has a JVM of its own, which has not chosen its kernel yet.
        System.setProperty("shardproof.kernel", kernel);
        String[] counts = layout.split("\\+", 2);
        Layout shape = new Layout(Integer.parseInt(counts[0]), Integer.parseInt(counts[1]));
        codec = ReedSolomon.of(shape);
        shards = new byte[shape.slots()][PIECE];
        Arrays.stream(shards).forEach(new Random(1)::nextBytes);
        lost = IntStream.range(0, shape.parity()).toArray();
        present = new boolean[shape.slots()];
        Arrays.fill(present, lost.length, present.length, true);
        if (!ReedSolomon.kernel().equals(kernel)) {
            throw new IllegalStateException("this JVM cannot use the " + kernel + " kernel");
        }
        if (kernel.equals("vector")) {
            awaitVectorLoops(params.getBenchmark().endsWith("encode") ? this::encode : this::reconstruct);
        }
    }

    @Benchmark
    public void encode() {
        codec.encode(shards, 0, PIECE);
    }

    /** Rebuilds the first p shards from the others. */
    @Benchmark
    public void reconstruct() {
        codec.reconstruct(shards, present, lost, 0, PIECE);
    }

    private static void awaitVectorLoops(Runnable operation) {
        long start = System.nanoTime();
        while (ReedSolomon.vectorBytes() == 0) {
            if (System.nanoTime() - start > WARM_UP_NANOS) {
                throw new IllegalStateException("the vector kernel never took over");
            }
            operation.run();
        }
    }
}
