package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Path;

/** Large files, beside the launcher of another build, which {@code BASELINE} names. Each has an allocation on this build's server. */
final class Baseline {
    private static final int ROUNDS = 5;

    private Baseline() {}

    static void run(Report report) throws IOException {
        String other = System.getenv("BASELINE");
        if (other == null) {
            report.note("Large files beside another build", "skipped: set BASELINE to its launcher");
            return;
        }
        try (Network network = new Network()) {
            network.up();
            Transfers theirs = new Transfers(
                    network,
                    network.newAllocation(
                            Program.of(Path.of(other).toAbsolutePath()).with("SHARDPROOF_HOME", network.home.root())));
            Transfers ours = new Transfers(network, network.newAllocation(network.launcher));
            // This warms the server, and makes each build's class archive.
            Timing.sideBySide(1, theirs::put, ours::put, theirs::get, ours::get);
            double[] seconds = Timing.sideBySide(ROUNDS, theirs::put, ours::put, theirs::get, ours::get);
            compare(report, "put", seconds[1], seconds[0]);
            compare(report, "get", seconds[3], seconds[2]);
        }
    }

    private static void compare(Report report, String command, double ours, double theirs) {
        report.atMost(
                1,
                ours / theirs,
                "`" + command + "` of 1 GiB, beside the other build",
                "%.2f s; %.2f s".formatted(ours, theirs));
    }
}
