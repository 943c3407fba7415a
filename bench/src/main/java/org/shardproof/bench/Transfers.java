package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** Whole commands that move 1 GiB, encrypted, at 4+2. Every put has new random bytes, since a volume stores equal chunks once. */
final class Transfers {
    private static final long SIZE = 1L << 30;
    private static final int ROUNDS = 7;

    private final Network network;
    private final Program launcher;
    private final String local = "file-" + UUID.randomUUID();
    private int puts;

    Transfers(Network network, Program launcher) {
        this.network = network;
        this.launcher = launcher;
    }

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            Transfers transfers = new Transfers(network, network.launcher);
            report.note(
                    "Kernels in a `put` of 1 GiB",
                    transfers
                            .put(network.launcher.with("SHARDPROOF_DEBUG", 1))
                            .output()
                            .lines()
                            .filter(line -> line.contains("kernel"))
                            .findFirst()
                            .orElse("only the plain one"));

            Timing.Trial download = () -> PlainDownload.seconds(network);
            Timing.sideBySide(1, download, transfers::get);
            double[] get = Timing.sideBySide(ROUNDS, download, transfers::get);
            report.atLeast(
                    0.6,
                    get[0] / get[1],
                    "`get` of 1 GiB",
                    "%.1f s; a plain download %.1f s".formatted(get[1], get[0]));

            int cores = Runtime.getRuntime().availableProcessors();
            double[] put = Timing.sideBySide(ROUNDS, () -> 7 * SIZE / Trees.openssl(cores), transfers::put);
            report.atLeast(
                    0.35,
                    put[0] / put[1],
                    "`put` of 1 GiB",
                    "%.1f s; seven SHA-256 passes on all cores %.1f s".formatted(put[1], put[0]));
        }
    }

    double put() throws IOException {
        return put(launcher).seconds();
    }

    /** Fetches the file of the latest put. */
    double get() throws IOException {
        Path copy = network.file("copy");
        network.settle();
        double seconds = launcher.and("get", "/" + puts, copy).run().seconds();
        Timing.check(Files.mismatch(network.file(local), copy) < 0, "the copy differs");
        Files.delete(copy);
        return seconds;
    }

    private Program.Result put(Program command) throws IOException {
        Path file = network.randomFile(local, SIZE);
        network.settle();
        puts++;
        Program.Result result = command.and("put", file, "/" + puts).run();
        network.settle();
        return result;
    }
}
