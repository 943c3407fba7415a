package org.shardproof.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Clocks, in seconds. */
final class Timing {
    interface Work {
        void run() throws IOException;
    }

    /** Does its work once, and says how long that took. */
    interface Trial {
        double seconds() throws IOException;
    }

    private Timing() {}

    static double wall(Work work) throws IOException {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    /** This thread's own time, for each call. */
    static double cpu(int calls, Work work) throws IOException {
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (int call = 0; call < calls; call++) {
            work.run();
        }
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9 / calls;
    }

    /** The median of each contender. They take turns, so that a busy spell of the machine meets them all. */
    static double[] sideBySide(int rounds, Trial... contenders) throws IOException {
        double[][] seconds = new double[contenders.length][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int contender = 0; contender < contenders.length; contender++) {
                seconds[contender][round] = contenders[contender].seconds();
            }
        }
        return Arrays.stream(seconds)
                .mapToDouble(times -> percentile(50, Arrays.stream(times)))
                .toArray();
    }

    static double percentile(int percent, DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted[(int) Math.ceil(sorted.length * percent / 100.0) - 1];
    }

    /** A benchmark of something that went wrong would be worthless. */
    static void check(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalStateException(otherwise);
        }
    }
}
