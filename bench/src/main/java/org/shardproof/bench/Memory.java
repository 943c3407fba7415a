package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The most resident memory that a file of 1 GiB takes, and one of 10 GiB. A JVM fills its heap with garbage in time, so
 * the server's is half the default, which the first file already fills.
 */
final class Memory {
    private static final List<String> PROCESSES = List.of("`put`", "`get`", "the server");

    private Memory() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.launcher
                    .with("SHARDPROOF_SERVER_HEAP", "512m")
                    .and("up", "--port", Network.PORT)
                    .run();
            long[] small = peaks(network, 1);
            long[] large = peaks(network, 10);
            for (int i = 0; i < PROCESSES.size(); i++) {
                report.atMost(
                        1.2,
                        (double) large[i] / small[i],
                        "Memory of " + PROCESSES.get(i) + ", 10 GiB beside 1 GiB",
                        (large[i] >> 20) + " MiB; " + (small[i] >> 20) + " MiB");
            }
        }
    }

    private static long[] peaks(Network network, long gibibytes) throws IOException {
        Path file = network.randomFile("file", gibibytes << 30);
        Path copy = network.file("copy");
        long put = network.command("put", file, "/" + gibibytes).peakBytes();
        long get = network.command("get", "/" + gibibytes, copy).peakBytes();
        Timing.check(Files.mismatch(file, copy) < 0, "the copy differs");
        Files.delete(copy);
        return new long[] {put, get, Program.peakBytes(network.server().pid())};
    }
}
