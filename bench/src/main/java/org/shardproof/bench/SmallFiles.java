package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.shardproof.core.io.DurableFiles;

/** A tree of system headers, beside restic. Every round has a new allocation and a new repository, so nothing is stored already. */
final class SmallFiles {
    private static final Path HEADERS = Path.of("/usr/include");
    private static final int FILES = 2637;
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
        if (!Restic.isInstalled() || !Files.isDirectory(HEADERS)) {
            report.note("Small files", "skipped: they need `restic` and `minio` on PATH, and " + HEADERS);
            return;
        }
        try (Network network = new Network();
                Restic restic = new Restic(network.file("restic"))) {
            new SmallFiles(network).measure(restic, report);
        }
    }

    private void measure(Restic restic, Report report) throws IOException {
        long bytes = copyHeaders(report);
        network.up();
        // The first transfer after a build makes the class archive.
        network.command("put", network.randomFile("first", 1), "/first");
        for (int round = 0; round < ROUNDS; round++) {
            ours.add(shardproof());
            theirs.add(restic(restic));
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

    /** Takes them at even steps through the sorted list, and returns their size. */
    private long copyHeaders(Report report) throws IOException {
        List<Path> all;
        try (Stream<Path> walk = Files.walk(HEADERS)) {
            all = walk.filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
                    .sorted()
                    .toList();
        }
        int files = Math.min(FILES, all.size());
        long bytes = 0;
        for (int i = 0; i < files; i++) {
            Path header = all.get(i * all.size() / files);
            Path copy = tree.resolve(HEADERS.relativize(header));
            Files.createDirectories(DurableFiles.parentOf(copy));
            bytes += Files.size(Files.copy(header, copy, StandardCopyOption.COPY_ATTRIBUTES));
        }
        report.note("Small files", "%,d of the %,d in %s: %s".formatted(files, all.size(), HEADERS, Disk.mib(bytes)));
        return bytes;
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

    private Round restic(Restic peer) throws IOException {
        Program restic = peer.newRepository();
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
