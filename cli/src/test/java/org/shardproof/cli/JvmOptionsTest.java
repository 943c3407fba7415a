package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;

/** Starts a real JVM with the launcher's argument files. */
class JvmOptionsTest {
    /** C2 needs a profile for some of the Vector API's methods, and the compile thresholds can leave them without one. */
    @Test
    void theVectorKernelRunsWithoutBoxing() throws Exception {
        assumeTrue(ReedSolomon.kernel().equals("vector"), "this machine has no AVX2");
        ProcessBuilder jvm = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@src/main/dist/jvm/common.options",
                "@src/main/dist/jvm/compiler.options",
                "@src/main/dist/jvm/memory.options",
                "-cp",
                System.getProperty("java.class.path"),
                KernelProbe.class.getName());
        jvm.environment().clear();

        assertThat(CommandRun.of(jvm.start())).isEqualTo(new CommandRun(0, "vector, unboxed", ""));
    }

    /** Encodes, and prints which kernel did it. Boxed vectors show as garbage, so nothing has to be timed. */
    static final class KernelProbe {
        private static final int LENGTH = 1 << 20;
        /** More calls than the kernel's warm-up takes before it gives up. */
        private static final int MAX_CALLS = 2000;

        public static void main(String[] arguments) throws InterruptedException {
            ReedSolomon codec = ReedSolomon.of(Layout.DEFAULT);
            byte[][] shards = new byte[Layout.DEFAULT.slots()][LENGTH];
            for (int call = 0; call < MAX_CALLS && ReedSolomon.vectorBytes() == 0; call++) {
                Thread.sleep(20);
                codec.encode(shards, 0, LENGTH);
            }
            ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
            long before = threads.getCurrentThreadAllocatedBytes();
            codec.encode(shards, 0, LENGTH);
            long garbage = threads.getCurrentThreadAllocatedBytes() - before;
            System.out.print((ReedSolomon.vectorBytes() > 0 ? "vector, " : "plain, ")
                    + (garbage < LENGTH / 4 ? "unboxed" : garbage + " bytes of garbage"));
        }
    }
}
