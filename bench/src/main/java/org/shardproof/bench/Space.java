package org.shardproof.bench;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.shardproof.client.http.Parallel;

/** What a changed file adds to the nodes' disks, and what a prune gives back. */
final class Space {
    private static final long SIZE = 96L << 20;
    private static final int CHANGES = 3;

    /** Blobbers clean up once a minute. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(150);

    private Space() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            Path file = network.randomFile("folder/file", SIZE);
            long first = growthFromSync(network);
            try (RandomAccessFile renamed = new RandomAccessFile(
                    Files.move(file, network.file("folder/renamed")).toFile(), "rw")) {
                for (int change = 0; change < CHANGES; change++) {
                    renamed.seek(SIZE * change / CHANGES + 1000);
                    renamed.writeInt(change);
                }
            }
            long second = growthFromSync(network);
            report.atMost(
                    0.15,
                    (double) second / first,
                    "Disk for a file of 96 MiB that was renamed, and changed in three places",
                    Disk.mib(second) + " more, databases included; at first " + Disk.mib(first));
            prune(network, report);
        }
    }

    private static long growthFromSync(Network network) throws IOException {
        long before = Disk.used(network.nodes());
        network.command("sync", "--delete", network.file("folder"), "/folder");
        network.settle();
        return Disk.used(network.nodes()) - before;
    }

    private static void prune(Network network, Report report) throws IOException {
        Path[] data = network.allocation().blobberDetails().stream()
                .map(slot -> network.home.nodeData(slot.name()))
                .toArray(Path[]::new);
        long full = Disk.used(data);
        network.command("rm", "--recursive", "/folder");
        network.command("prune", "--keep", "0s");
        long waited = 0;
        for (; Disk.used(data) > full / 100 && waited < LONGEST_WAIT.toSeconds(); waited++) {
            Parallel.pause(Duration.ofSeconds(1));
        }
        long left = Disk.used(data);
        report.atMost(
                0.01,
                (double) left / full,
                "The blobbers' data after `rm` and `prune --keep 0s`, with no further write",
                "%s after %d s; before, %s".formatted(Disk.mib(left), waited, Disk.mib(full)));
    }
}
