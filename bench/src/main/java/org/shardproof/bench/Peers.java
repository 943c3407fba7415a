package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;

/**
 * Whole commands beside rclone crypt and restic, which write to a MinIO on the same disk. The two sides take turns, and nothing
 * that they are given is stored already.
 */
final class Peers {
    private static final long LARGE_BYTES = 512L << 20;
    private static final int SMALL_BYTES = 4096;
    private static final int MANY_FILES = 100_000;
    private static final Duration IDLE_TIME = Duration.ofSeconds(30);

    /** One side's commands for one turn, and where it stores. {@code again} finds nothing to do. */
    private record Commands(
            Program put, Program get, @Nullable Program again, List<Path> folders) {}

    /** Seconds, and the bytes that the put added to the disk. */
    private record Turn(double put, double get, double again, long disk) {}

    private record Turns(String peer, List<Turn> ours, List<Turn> theirs) {
        Turns(String peer) {
            this(peer, new ArrayList<>(), new ArrayList<>());
        }
    }

    private interface Part {
        void measure(Peers peers) throws IOException;
    }

    private final Network network;
    private final Minio minio;
    private final Report report;
    private final Path copy;

    private Peers(Network network, Minio minio, Report report) {
        this.network = network;
        this.minio = minio;
        this.report = report;
        this.copy = network.file("copy");
    }

    static void run(Report report) throws IOException {
        run(report, peers -> {
            peers.largeFile();
            peers.headers();
            peers.smallFile();
            peers.idle();
        });
    }

    static void manyFiles(Report report) throws IOException {
        run(report, Peers::manyFiles);
    }

    private static void run(Report report, Part part) throws IOException {
        if (!Stream.of("minio", "rclone", "restic").allMatch(Program::isOnPath)
                || !Files.isDirectory(SystemHeaders.FOLDER)) {
            report.note(
                    "Peers", "skipped: they need `minio`, `rclone` and `restic` on PATH, and " + SystemHeaders.FOLDER);
            return;
        }
        try (Network network = new Network();
                Minio minio = new Minio(network.file("minio"))) {
            Program.Result up = network.up();
            report.note(
                    "The first `up`",
                    "%.1f s, with %.1f s of CPU".formatted(up.seconds(), up.cpuSeconds() + network.serverCpuSeconds()));
            // The first transfer after a build makes the class archive.
            network.command("put", network.randomFile("first", 1), "/first");
            part.measure(new Peers(network, minio, report));
        }
    }

    private void largeFile() throws IOException {
        Turns turns = besideRclone(LARGE_BYTES, 5);
        compare(1.3, "`put` of 512 MiB", turns, Turn::put);
        compare(1.5, "`get` of it", turns, Turn::get);
        compareDisk(1.6, LARGE_BYTES, turns);
    }

    private void smallFile() throws IOException {
        Turns turns = besideRclone(SMALL_BYTES, 7);
        compare(4, "`put` of one file of 4 KiB", turns, Turn::put);
        compare(4, "`get` of it", turns, Turn::get);
    }

    private void headers() throws IOException {
        Path tree = network.file("tree");
        long bytes = SystemHeaders.copy(SystemHeaders.FILES, tree, report);
        Turns turns = besideRestic(tree, 5);
        compare(3, "`put` of them", turns, Turn::put);
        compare(2.5, "`get` of them", turns, Turn::get);
        compare(2.5, "`sync` of them, unchanged", turns, Turn::again);
        compareDisk(1, bytes, turns);
    }

    private void manyFiles() throws IOException {
        Path tree = network.file("tree");
        long bytes = SystemHeaders.multiply(MANY_FILES, tree, report);
        Turns turns = besideRestic(tree, 1);
        compare(1.5, "`put` of them", turns, Turn::put);
        report.note("`get` of them", figures(turns, Turn::get));
        report.note("`sync` of them, unchanged", figures(turns, Turn::again));
        compareDisk(1, bytes, turns);
    }

    /** Audits of what was stored go on meanwhile. */
    private void idle() throws IOException {
        network.settle();
        Parallel.pause(IDLE_TIME);
        double before = network.serverCpuSeconds();
        Parallel.pause(IDLE_TIME);
        double share = (network.serverCpuSeconds() - before) / IDLE_TIME.toSeconds();
        report.atMost(0.03, share, "The idle network afterwards", "%.1f%% of a core".formatted(share * 100));
    }

    private Turns besideRclone(long size, int rounds) throws IOException {
        Program launcher = network.newAllocation(network.launcher);
        Program rclone = minio.endpoint().newRcloneCrypt().and("copyto");
        Turns turns = new Turns("rclone crypt");
        for (int round = 0; round < rounds; round++) {
            Path file = network.randomFile("file", size);
            String ours = "/" + round;
            String theirs = ":crypt:" + round;
            turns.ours()
                    .add(take(
                            file,
                            new Commands(
                                    launcher.and("put", file, ours),
                                    launcher.and("get", ours, copy),
                                    null,
                                    ownFolders())));
            turns.theirs()
                    .add(take(
                            file,
                            new Commands(
                                    rclone.and(file, theirs),
                                    rclone.and(theirs, copy),
                                    null,
                                    List.of(minio.drives()))));
        }
        return turns;
    }

    private Turns besideRestic(Path tree, int rounds) throws IOException {
        Turns turns = new Turns("restic");
        Path cache = Files.createDirectories(network.file("restic-cache"));
        for (int round = 0; round < rounds; round++) {
            Program launcher = network.newAllocation(network.launcher);
            turns.ours()
                    .add(take(
                            tree,
                            new Commands(
                                    launcher.and("put", tree, "/tree"),
                                    launcher.and("get", "/tree", copy),
                                    launcher.and("sync", tree, "/tree"),
                                    ownFolders())));
            Program restic = minio.endpoint().newRestic(cache);
            Program backup = restic.and("backup", tree);
            turns.theirs()
                    .add(take(
                            tree,
                            new Commands(
                                    backup,
                                    restic.and("restore", "latest:" + tree, "--target", copy),
                                    backup,
                                    List.of(minio.drives(), cache))));
        }
        return turns;
    }

    private List<Path> ownFolders() throws IOException {
        return List.of(network.nodes(), Files.createDirectories(network.home.cache()));
    }

    private Turn take(Path original, Commands commands) throws IOException {
        Path[] folders = commands.folders().toArray(Path[]::new);
        long before = Disk.used(folders);
        double put = network.secondsWithSync(commands.put());
        long disk = Disk.used(folders) - before;
        double get = network.secondsWithSync(commands.get());
        network.checkAndDelete(original, copy);
        Program again = commands.again();
        return new Turn(put, get, again == null ? 0 : network.secondsWithSync(again), disk);
    }

    private void compare(double target, String work, Turns turns, ToDoubleFunction<Turn> seconds) {
        report.atMost(
                target, median(turns.ours(), seconds) / median(turns.theirs(), seconds), work, figures(turns, seconds));
    }

    private void compareDisk(double target, long bytes, Turns turns) {
        double ours = median(turns.ours(), Turn::disk);
        report.atMost(
                target,
                ours / bytes,
                "The disk that the `put` added, databases and caches included, beside what it stored",
                "%s; %s %s".formatted(Disk.mib(ours), turns.peer(), Disk.mib(median(turns.theirs(), Turn::disk))));
    }

    private static String figures(Turns turns, ToDoubleFunction<Turn> seconds) {
        return "%.2f s, and %.2f s the first time; %s %.2f s"
                .formatted(
                        median(turns.ours(), seconds),
                        seconds.applyAsDouble(turns.ours().get(0)),
                        turns.peer(),
                        median(turns.theirs(), seconds));
    }

    private static double median(List<Turn> turns, ToDoubleFunction<Turn> figure) {
        return Timing.percentile(50, turns.stream().mapToDouble(figure));
    }
}
