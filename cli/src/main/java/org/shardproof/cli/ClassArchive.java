package org.shardproof.cli;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.shardproof.core.io.DurableFiles;

/**
 * The JVM's archive of parsed classes (class data sharing), from which commands start faster. It fits only one JDK and one
 * location of the jars, so it cannot be shipped. The launcher chooses its name and uses it if it exists, and the first
 * transfer creates it, from the list that {@link ClassListTraining} made.
 */
record ClassArchive(Path file) {
    private static final Set<String> TRANSFERS = Set.of("put", "get", "sync");
    private static final Duration KEEP_OTHERS = Duration.ofDays(30);
    /** The exit statuses after SIGHUP, SIGINT, SIGKILL and SIGTERM, which say nothing about the JDK. */
    private static final Set<Integer> ENDED_BY_SIGNAL = Set.of(129, 130, 137, 143);

    /** The archive that the launcher has named, if it has. */
    static Optional<ClassArchive> ofLauncher() {
        return Optional.ofNullable(System.getProperty("shardproof.archive"))
                .map(name -> new ClassArchive(Path.of(name)));
    }

    boolean shouldBeCreatedBy(String command) {
        return TRANSFERS.contains(command) && !Files.exists(file) && Files.isWritable(DurableFiles.parentOf(file));
    }

    /** The command that starts a JVM with the same classes as this one. */
    static List<String> sameJvm() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.startsWith("-Xbootclasspath/a:") || option.startsWith("--add-exports="))
                .forEach(command::add);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        return command;
    }

    /** If {@code jvm} cannot write an archive, an empty file records that, so that later commands do not try again. */
    void create(List<String> jvm) throws IOException, InterruptedException {
        deleteOldArchives();
        Path partial = Path.of(file + "." + ProcessHandle.current().pid());
        List<String> command = new ArrayList<>(jvm);
        command.addAll(List.of(
                "-Xshare:dump",
                "-XX:SharedClassListFile=" + file.resolveSibling("classes.txt"),
                "-XX:SharedArchiveFile=" + partial));
        Process dump = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(Redirect.DISCARD)
                .start();
        // If this command is ended meanwhile, neither the process nor its file stays behind.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            dump.destroyForcibly().onExit().join();
            partial.toFile().delete();
        }));
        dump.getOutputStream().close();
        int status = dump.waitFor();
        if (status == 0) {
            // The JVM trusts an archive's contents, so the file gets its name only when all of it is on disk.
            try (FileChannel written = FileChannel.open(partial)) {
                written.force(true);
            }
            DurableFiles.move(partial, file);
        } else {
            Files.deleteIfExists(partial);
            if (!ENDED_BY_SIGNAL.contains(status)) {
                Files.createFile(file);
            }
        }
    }

    private void deleteOldArchives() throws IOException {
        Instant limit = Instant.now().minus(KEEP_OTHERS);
        try (DirectoryStream<Path> archives = Files.newDirectoryStream(DurableFiles.parentOf(file), "classes-*.jsa*")) {
            for (Path archive : archives) {
                if (Files.getLastModifiedTime(archive).toInstant().isBefore(limit)) {
                    Files.deleteIfExists(archive);
                }
            }
        }
    }
}
