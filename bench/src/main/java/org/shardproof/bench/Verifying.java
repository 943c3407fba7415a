package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What {@code verify} moves and takes. */
final class Verifying {
    private static final long GIB = 1L << 30;
    private static final int PLAIN_FILES = 2000;

    /** All that is sent on the loopback device: TCP's and IP's headers too, and whatever the nodes say to each other meanwhile. */
    private static final Path LOOPBACK_BYTES = Path.of("/sys/class/net/lo/statistics/tx_bytes");

    private Verifying() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            for (int i = 0; i < 1024; i++) {
                network.randomFile("tree/small/" + i / 32 + "/" + i, GIB / 4 / 1024);
            }
            for (int i = 0; i < 12; i++) {
                network.randomFile("tree/large/" + i, GIB / 16);
            }
            Program volume = network.newAllocation(network.launcher);
            volume.and("put", network.file("tree"), "/tree").run();
            network.settle();

            long before = loopbackBytes();
            double sampling = volume.and("verify").run().seconds();
            long moved = loopbackBytes() - before;
            double reading = volume.and("verify", "--read").run().seconds();
            report.atMost(
                    1,
                    100.0 * moved / GIB,
                    "Bytes on the wire to sample a tree of 1 GiB in 1,036 files, in percent of it",
                    "%s in %.1f s; `--read` takes %.1f s".formatted(Disk.mib(moved), sampling, reading));
            plain(network, report);
        }
    }

    private static void plain(Network network, Report report) throws IOException {
        for (int i = 0; i < PLAIN_FILES; i++) {
            network.randomFile("plain/" + i / 100 + "/" + i, 4096);
        }
        Program plain = network.newAllocation(network.launcher, "--plain");
        plain.and("put", network.file("plain"), "/plain").run();
        network.settle();
        double sampling = plain.and("verify").run().seconds();
        double getting = plain.and("get", "/plain", network.file("back")).run().seconds();
        report.atMost(
                1,
                sampling / getting,
                "`verify` of 2,000 plain files of 4 KiB",
                "%.1f s; `get` takes %.1f s".formatted(sampling, getting));
    }

    private static long loopbackBytes() throws IOException {
        return Long.parseLong(Files.readString(LOOPBACK_BYTES).strip());
    }
}
