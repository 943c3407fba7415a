package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** A tree of system headers, beside restic. Every round has a new allocation and a new repository, so nothing is stored already. */
final class SmallFiles {
    private static final int ROUNDS = 5;

    /** Seconds, and the bytes that the store added to the disk. */
    private record Round(double store, double fetch, double sync, long disk) {}

    private final Network network;
    private final Path tree;
    private final List<Round> ours = new ArrayList<>();
    private final List<Round> theirs = new ArrayList<>();

    private SmallFiles(Network network) {
        this.network = network;
        this.tree = network.file("tree");
    }

    static void run(Report report) throws IOException {
        if (!Program.isOnPath("restic") || !Minio.isInstalled() || !Files.isDirectory(SystemHeaders.FOLDER)) {
            report.note("Small files", "skipped: they need `restic` and `minio` on PATH, and " + SystemHeaders.FOLDER);
            return;
        }
        try (Network network = new Network();
                Minio minio = new Minio(network.file("minio"))) {
            new SmallFiles(network).measure(minio, report);
        }
    }

    private void measure(Minio minio, Report report) throws IOException {
        long bytes = SystemHeaders.copy(SystemHeaders.FILES, tree, report);
        network.up();
        // The first transfer after a build makes the class archive.
        network.command("put", network.randomFile("first", 1), "/first");
        for (int round = 0; round < ROUNDS; round++) {
            ours.add(shardproof());
            theirs.add(restic(minio));
        }
        compare(report, 3, "Store them", Round::store);
        compare(report, 2.5, "Fetch them", Round::fetch);
        compare(report, 2.5, "Sync them again, unchanged", Round::sync);
        double most = ours.stream().mapToLong(Round::disk).max().orElseThrow();
        report.atMost(
                1,
                most / bytes,
                "The most disk that a store added, databases and cache included, beside the tree's size",
                "%s, with a median of %s; restic %s"
                        .formatted(
                                Disk.mib(most),
                                Disk.mib(median(ours, Round::disk)),
                                Disk.mib(median(theirs, Round::disk))));
    }

    private Round shardproof() throws IOException {
        Program launcher = network.newAllocation(network.launcher);
        Path[] folders = {network.nodes(), Files.createDirectories(network.home.cache())};
        long before = Disk.used(folders);
        double store = seconds(launcher.and("put", tree, "/tree"));
        long disk = Disk.used(folders) - before;
        Path copy = network.file("shardproof-" + ours.size());
        double fetch = seconds(launcher.and("get", "/tree", copy));
        Program.of("diff", "-r", tree, copy).run();
        return new Round(store, fetch, seconds(launcher.and("sync", tree, "/tree")), disk);
    }

    private Round restic(Minio peer) throws IOException {
        Program restic = peer.endpoint().newRestic(network.file("restic-cache"));
        long before = Disk.used(peer.drives());
        double store = seconds(restic.and("backup", tree));
        long disk = Disk.used(peer.drives()) - before;
        Path copy = network.file("restic-" + theirs.size());
        double fetch = seconds(restic.and("restore", "latest:" + tree, "--target", copy));
        Program.of("diff", "-r", tree, copy).run();
        return new Round(store, fetch, seconds(restic.and("backup", tree)), disk);
    }

    private double seconds(Program command) throws IOException {
        network.settle();
        return command.run().seconds();
    }

    private void compare(Report report, double target, String work, ToDoubleFunction<Round> seconds) {
        double one = median(ours, seconds);
        double other = median(theirs, seconds);
        report.atMost(
                target,
                one / other,
                work,
                "%.2f s, and %.2f s on the new server; restic %.2f s"
                        .formatted(one, seconds.applyAsDouble(ours.get(0)), other));
    }

    private static double median(List<Round> rounds, ToDoubleFunction<Round> figure) {
        return Timing.percentile(50, rounds.stream().mapToDouble(figure));
    }
}
