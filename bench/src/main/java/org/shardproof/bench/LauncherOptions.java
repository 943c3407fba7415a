package org.shardproof.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.io.DurableFiles;

/**
 * What each of the launcher's JVM options is worth. A command runs with all of them, and then with one left out or another
 * added. The variants take turns, and each run is compared with the first variant's run in the same round.
 */
final class LauncherOptions {
    private static final Path DIST = Path.of("cli/target/shardproof").toAbsolutePath();
    private static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");
    private static final long SIZE = 256L << 20;
    private static final long SECONDS = 360;
    private static final String SHIPPED = "as shipped";
    private static final String QUICK_COMPILER = "with the quick compiler only";

    private final long started = System.nanoTime();
    private final Network network;
    private final String archive;
    private final List<String> shipped = new ArrayList<>();
    /** The runs of each command, by variant. */
    private final Map<String, Map<String, List<Program.Result>>> results = new LinkedHashMap<>();

    private LauncherOptions(Network network) throws IOException {
        this.network = network;
        for (String file : List.of("common.options", "compiler.options", "memory.options")) {
            Files.readAllLines(DIST.resolve("jvm").resolve(file)).stream()
                    .filter(line -> line.startsWith("-"))
                    .forEach(shipped::add);
        }
        shipped.add("-XX:+UseTransparentHugePages");
        shipped.add("-Djava.library.path=" + DIST.resolve("native/linux").resolve(System.getProperty("os.arch")));
        try (Stream<Path> jars = Files.list(DIST.resolve("lib"))) {
            jars.filter(jar -> jar.getFileName().toString().startsWith("bc"))
                    .forEach(jar -> shipped.add("-Xbootclasspath/a:" + jar));
        }
        archive = createArchive("shipped", shipped);
    }

    /** Needs no server. */
    static void offline(Report report) throws IOException {
        try (Network network = new Network()) {
            LauncherOptions options = new LauncherOptions(network);
            Map<String, Program> start = options.variantsForShortCommands();
            Map<String, Program> transfer = options.variantsForTransfers();
            Path file = network.randomFile("file", SIZE);
            network.command("wallet", "create", network.home.ownerWallet());
            options.repeat(() -> {
                for (int i = 0; i < 3; i++) {
                    options.runEach(start, "wallet", "show");
                }
                options.runEach(transfer, "encode", file, "--out", network.file("out"));
            });
            options.print(report);
            double[] cpu = Timing.sideBySide(
                    5,
                    () -> network.command("--help").cpuSeconds(),
                    () -> options.java(options.shipped, options.archive)
                            .and("--help")
                            .run()
                            .cpuSeconds(),
                    () -> Program.of(JAVA, "-version").run().cpuSeconds());
            report.note("`--help`", "%.2f s of CPU; without the saved pages %.2f s".formatted(cpu[0], cpu[1]));
            report.note("`java -version`, which the release file replaces", "%.2f s of CPU".formatted(cpu[2]));
        }
    }

    static void online(Report report) throws IOException {
        try (Network network = new Network()) {
            LauncherOptions options = new LauncherOptions(network);
            Map<String, Program> transfer = options.variantsForTransfers();
            Map<String, Program> listing = options.variantsForShortCommands();
            listing.keySet().retainAll(List.of(SHIPPED, QUICK_COMPILER));
            network.up();
            Path file = network.randomFile("file", SIZE);
            // The server compiles its own code during the first transfer.
            options.java(options.shipped, options.archive)
                    .and("put", file, "/file")
                    .run();
            options.repeat(() -> {
                for (int i = 0; i < 3; i++) {
                    options.runEach(listing, "ls", "/");
                }
                options.runEach(transfer, "put", file, "/file");
                options.runEach(transfer, "get", "/file", network.file("out"));
            });
            options.print(report);
        }
    }

    private Map<String, Program> variantsForAll() {
        Map<String, Program> variants = new LinkedHashMap<>();
        variants.put(SHIPPED, java(shipped, archive));
        variants.put("without the collector's options", java(without(".*GC|-Xmn.*|-XX:Pretenure.*"), archive));
        variants.put("without huge pages for the heap", java(without(".*HugePages"), archive));
        variants.put("with large arrays in the young space", java(without("-XX:Pretenure.*"), archive));
        return variants;
    }

    private Map<String, Program> variantsForShortCommands() throws IOException {
        List<String> noBootPath = without("-Xbootclasspath.*");
        Map<String, Program> variants = variantsForAll();
        variants.put("without any compile threshold", java(without("-XX:(Tier|Compile).*"), archive));
        variants.put("without the class archive", java(shipped));
        variants.put("without the boot class path", java(noBootPath, createArchive("no-boot-path", noBootPath)));
        variants.put(QUICK_COMPILER, java(without("-XX:(Tier|Compile).*"), archive, "-XX:TieredStopAtLevel=1"));
        return variants;
    }

    private Map<String, Program> variantsForTransfers() {
        Map<String, Program> variants = variantsForAll();
        variants.put("without the lower thresholds for data", java(without("-XX:CompileCommand.*"), archive));
        variants.put(
                "with huge pages for native memory",
                java(shipped, archive).with("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1"));
        return variants;
    }

    /** Runs as many rounds as fit in the time. */
    private void repeat(Timing.Work round) throws IOException {
        double seconds;
        do {
            seconds = Timing.wall(round);
        } while ((System.nanoTime() - started) / 1e9 + seconds < SECONDS);
    }

    private void print(Report report) {
        results.forEach((command, variants) -> variants.forEach((variant, runs) ->
                report.note("`" + command + "`, " + variant, describe(runs, requireNonNull(variants.get(SHIPPED))))));
    }

    private void runEach(Map<String, Program> variants, Object... command) throws IOException {
        for (Map.Entry<String, Program> variant : variants.entrySet()) {
            DurableFiles.deleteTree(network.file("out"));
            if (command[0].equals("put")) {
                // A volume would not store the same bytes again.
                network.randomFile("file", SIZE);
            }
            Program.Result result = variant.getValue().and(command).run();
            results.computeIfAbsent(command[0].toString(), name -> new LinkedHashMap<>())
                    .computeIfAbsent(variant.getKey(), name -> new ArrayList<>())
                    .add(result);
        }
    }

    /** Returns the option that uses the archive. */
    private String createArchive(String name, List<String> options) throws IOException {
        Path file = DIST.resolve("classes-bench-" + name + ".jsa");
        java(options, "-Dshardproof.archive=" + file).and("get", "--version").run();
        Timing.check(Files.size(file) > 0, "this JDK made no class archive");
        return "-XX:SharedArchiveFile=" + file;
    }

    private List<String> without(String pattern) {
        List<String> rest =
                shipped.stream().filter(option -> !option.matches(pattern)).toList();
        Timing.check(rest.size() < shipped.size(), "no option matches " + pattern);
        return rest;
    }

    private Program java(List<String> options, String... more) {
        return Program.of(JAVA)
                .and(options.toArray())
                .and((Object[]) more)
                .and("-cp", DIST.resolve("lib/*"), "org.shardproof.cli.Main")
                .with("SHARDPROOF_HOME", network.home.root());
    }

    private static String describe(List<Program.Result> runs, List<Program.Result> base) {
        double[] changes = IntStream.range(0, runs.size())
                .mapToDouble(i -> 100 * (runs.get(i).cpuSeconds() / base.get(i).cpuSeconds() - 1))
                .sorted()
                .toArray();
        return "%.2f s of CPU, %+.0f%% (%+.0f%% to %+.0f%% in %d runs); %.1f s; %.0f MiB"
                .formatted(
                        median(runs, Program.Result::cpuSeconds),
                        Timing.percentile(50, Arrays.stream(changes)),
                        changes[0],
                        changes[changes.length - 1],
                        changes.length,
                        median(runs, Program.Result::seconds),
                        median(runs, run -> run.peakBytes() >> 20));
    }

    private static double median(List<Program.Result> runs, ToDoubleFunction<Program.Result> figure) {
        return Timing.percentile(50, runs.stream().mapToDouble(figure));
    }
}
