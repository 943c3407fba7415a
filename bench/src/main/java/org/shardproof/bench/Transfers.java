package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** Whole commands that move 1 GiB, encrypted, at 4+2. */
final class Transfers {
    private static final long SIZE = 1L << 30;
    private static final int ROUNDS = 7;

    private Transfers() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            Path file = network.randomFile("file", SIZE);
            network.command("put", file, "/first");
            get(network, file);
            String kernel = network.launcher
                    .with("SHARDPROOF_DEBUG", 1)
                    .and("put", file, "/second")
                    .run()
                    .output();
            report.note(
                    "Kernels in a `put` of 1 GiB",
                    kernel.lines()
                            .filter(line -> line.contains("kernel"))
                            .findFirst()
                            .orElse("only the plain one"));
            network.settle();

            AtomicInteger copies = new AtomicInteger();
            int cores = Runtime.getRuntime().availableProcessors();
            double[] put = Timing.sideBySide(ROUNDS, () -> 7 * SIZE / Trees.openssl(cores), () -> {
                double seconds = network.command("put", file, "/" + copies.incrementAndGet())
                        .seconds();
                network.settle();
                return seconds;
            });
            report.atLeast(
                    0.35,
                    put[0] / put[1],
                    "`put` of 1 GiB",
                    "%.1f s; seven SHA-256 passes on all cores %.1f s".formatted(put[1], put[0]));

            PlainDownload.seconds(network, "/first");
            double[] get = Timing.sideBySide(
                    ROUNDS,
                    () -> {
                        network.settle();
                        return PlainDownload.seconds(network, "/first");
                    },
                    () -> {
                        network.settle();
                        return get(network, file);
                    });
            report.atLeast(
                    0.6,
                    get[0] / get[1],
                    "`get` of 1 GiB",
                    "%.1f s; a plain download %.1f s".formatted(get[1], get[0]));
        }
    }

    private static double get(Network network, Path original) throws IOException {
        Path copy = network.file("copy");
        double seconds = network.command("get", "/first", copy).seconds();
        Timing.check(Files.mismatch(original, copy) < 0, "the copy differs");
        Files.delete(copy);
        return seconds;
    }
}
