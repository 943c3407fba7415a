package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.shardproof.core.io.DurableFiles;

/** Volumes of a million small files, all different, beside volumes of 10,000. Every command has a heap of 256 MiB. */
final class Million {
    private static final int FEW = 10_000;
    private static final int MANY = 1_000_000;
    private static final int ROUNDS = 7;

    /** Large enough that its put looks in the chunk index. */
    private static final int ONE_FILE_BYTES = 20 << 10;

    /** A volume that has {@code files} files under /tree. */
    private record Volume(Program launcher, Path tree, int files) {}

    private interface Command {
        Program of(Volume volume) throws IOException;
    }

    private final Network network;
    private final Report report;
    private final String shape;
    private final IntFunction<String> names;

    private Million(Network network, Report report, String shape, IntFunction<String> names) {
        this.network = network;
        this.report = report;
        this.shape = shape;
        this.names = names;
    }

    /** A hundred entries to a directory. */
    static void nested(Report report) throws IOException {
        run(report, "nested", file -> file / 10_000 + "/" + file / 100 % 100 + "/file-" + file);
    }

    static void flat(Report report) throws IOException {
        run(report, "flat", file -> "file-" + file);
    }

    private static void run(Report report, String shape, IntFunction<String> names) throws IOException {
        try (Network network = new Network()) {
            new Million(network, report, shape, names).measure();
        }
    }

    private void measure() throws IOException {
        network.up();
        Volume few = newVolume(FEW);
        few.launcher().and("put", few.tree(), "/tree").run();
        Volume many = newVolume(MANY);
        whole(many, "put", many.tree(), "/tree");
        whole(many, "sync", many.tree(), "/tree");
        Timing.check(whole(many, "ls", "-R", "/tree").lines().count() >= MANY, "the listing is not whole");

        compare("`stat`", few, many, volume -> volume.launcher().and("stat", middle(volume)));
        compare("A page of 100 entries", few, many, this::page);
        compare("`put` of one file of 20 KiB", few, many, this::putOne);
        network.settle();
        long before = network.storedBytes();
        putOne(many).run();
        network.settle();
        long written = network.storedBytes() - before;
        report.atMost(
                1,
                written / (256.0 * 1024),
                "What that put writes among a million " + shape + " files, beside 256 KiB",
                (written >> 10) + " KiB on all blobbers together, parity included");

        whole(many, "prune", "--keep", "0s");
        Path copy = network.file("copy");
        whole(many, "get", "/tree", copy);
        Program.of("diff", "-r", many.tree(), copy).run();
    }

    private Volume newVolume(int files) throws IOException {
        Path tree = network.file("tree-" + files);
        for (int file = 0; file < files; file++) {
            Path path = tree.resolve(names.apply(file));
            if (file % 100 == 0) {
                Files.createDirectories(DurableFiles.parentOf(path));
            }
            Files.writeString(path, "This is file " + file + " of " + files + ".\n");
        }
        Program limited = network.launcher.with("SHARDPROOF_JAVA_OPTS", "-Xmx256m");
        return new Volume(network.newAllocation(limited), tree, files);
    }

    private String whole(Volume volume, Object... command) throws IOException {
        network.settle();
        Program.Result result = volume.launcher().and(command).run();
        report.note(
                "`" + command[0] + "` of a million " + shape + " files",
                "%.1f s, and %d MiB resident".formatted(result.seconds(), result.peakBytes() >> 20));
        return result.output();
    }

    private String middle(Volume volume) {
        return "/tree/" + names.apply(volume.files() / 2);
    }

    private Program page(Volume volume) {
        String file = middle(volume);
        return volume.launcher().and("ls", "--limit", 100, file.substring(0, file.lastIndexOf('/')));
    }

    /** The local tree gets the file too, so that the two stay equal. */
    private Program putOne(Volume volume) throws IOException {
        String name = names.apply(volume.files() / 2) + "-" + System.nanoTime();
        Path file = network.randomFile("tree-" + volume.files() + "/" + name, ONE_FILE_BYTES);
        return volume.launcher().and("put", file, "/tree/" + name);
    }

    private void compare(String work, Volume few, Volume many, Command command) throws IOException {
        network.settle();
        double[] seconds = Timing.sideBySide(
                ROUNDS,
                () -> command.of(few).run().seconds(),
                () -> command.of(many).run().seconds());
        report.atMost(
                1.5,
                seconds[1] / seconds[0],
                work + " among a million " + shape + " files, beside 10,000",
                "%.2f s; %.2f s".formatted(seconds[1], seconds[0]));
    }
}
