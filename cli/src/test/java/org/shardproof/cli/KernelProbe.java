package org.shardproof.cli;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;

/** Codes in a new JVM, and says how. Boxed vectors show as garbage, so nothing has to be timed. */
final class KernelProbe {
    private static final int LENGTH = 1 << 20;
    // Longer than a warm-up lasts before it gives up.
    private static final int PATIENCE = 2000;

    private KernelProbe() {}

    static Process start(List<String> options) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
        command.addAll(options);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), KernelProbe.class.getName()));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().clear();
        return builder.start();
    }

    public static void main(String[] arguments) throws InterruptedException {
        ReedSolomon codec = ReedSolomon.of(Layout.DEFAULT);
        byte[][] shards = new byte[Layout.DEFAULT.slots()][LENGTH];
        for (int call = 0; call < PATIENCE && ReedSolomon.vectorBytes() == 0; call++) {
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
