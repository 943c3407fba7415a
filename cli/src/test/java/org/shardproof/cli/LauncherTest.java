package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a copy of the launcher with nothing on its PATH but basic tools and a fake java and mvn. */
class LauncherTest {
    private static final List<String> TOOLS =
            List.of("bash env readlink locale find flock mkdir rm touch grep sed stat cat cksum head".split(" "));
    private static final String ARCHIVE = "-XX:SharedArchiveFile=";

    @TempDir
    Path directory;

    private final Map<String, String> environment = new HashMap<>();
    private Path project;
    private Path bin;
    private Path source;

    @BeforeEach
    void createProject() throws IOException {
        project = Files.createDirectories(directory.toRealPath().resolve("a project"));
        bin = Files.createDirectories(directory.resolve("bin"));
        source = Files.createFile(
                Files.createDirectories(project.resolve("core/src/main")).resolve("A.java"));
        Files.createDirectory(project.resolve("cli"));
        for (String script : List.of("shardproof", "cli/build-if-stale")) {
            Files.copy(Path.of("..", script), project.resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
        }
        Files.createSymbolicLink(bin.resolve("link"), Path.of("../a project/shardproof"));
        for (String tool : TOOLS) {
            for (String place : System.getenv("PATH").split(":")) {
                if (Files.isExecutable(Path.of(place, tool)) && !Files.exists(bin.resolve(tool))) {
                    Files.createSymbolicLink(bin.resolve(tool), Path.of(place, tool));
                }
            }
        }
        environment.put("PATH", bin.toString());
        fakeJava("17.0.2");
        script("mvn", """
                echo noise; echo built >> builds
                mkdir -p cli/target/shardproof/lib; echo one > cli/target/shardproof/lib/shardproof-cli.jar
                touch cli/target/shardproof/build.properties""");
    }

    /** JUnit would warn of each link that leads out of its directory. */
    @AfterEach
    void unlinkTools() throws IOException {
        for (String tool : TOOLS) {
            Files.deleteIfExists(bin.resolve(tool));
        }
    }

    @ParameterizedTest
    @CsvSource({"1.8.0_392, 8", "11.0.21, 11", "16, 16"})
    void refusesAnOldJdk(String version, int major) throws Exception {
        fakeJava(version);

        assertRefused("is Java " + major + "; install JDK 17 or newer");
    }

    @Test
    void takesTheVersionFromTheReleaseFileBesideTheRealJava() throws Exception {
        Path jdk = Files.createDirectories(directory.resolve("a jdk/bin")).getParent();
        Files.createSymbolicLink(bin.resolve("java"), Files.move(bin.resolve("java"), jdk.resolve("bin/java")));

        Files.writeString(jdk.resolve("release"), "JAVA_RUNTIME_VERSION=\"21\"\nJAVA_VERSION=\"11.0.2\"\n");
        assertRefused("is Java 11;");

        Files.writeString(jdk.resolve("release"), "IMPLEMENTOR=\"says no version\"\n");
        assertThat(run().status()).isZero();
    }

    @Test
    void aJdkThatCannotStartIsNotTakenForOneWithoutACompilerOrAnArchive() throws Exception {
        Files.writeString(directory.resolve("release"), "JAVA_VERSION=\"17.0.2\"\n");
        String broken = "echo 'Unrecognized option: -typo' >&2; exit 1";
        script("java", broken);
        assertRefused("does not run (Unrecognized option: -typo)");

        fakeJava("17.0.2");
        run("ls");
        script("java", broken);
        assertThat(run("put").err()).contains("Unrecognized option: -typo");
        assertThat(project.resolve("cli/target/shardproof")).isDirectoryNotContaining("glob:**.jsa*");
    }

    @Test
    void refusesAMissingJdk() throws Exception {
        Files.delete(bin.resolve("java"));
        assertRefused("no java on PATH");

        environment.put("JAVA_HOME", directory.toString());
        assertRefused("has no bin/java");
    }

    @Test
    void needsMavenOnlyToBuild() throws Exception {
        run();
        Files.delete(bin.resolve("mvn"));
        assertThat(run().status()).isZero();

        ageEverything();
        Files.writeString(source, "changed");
        assertRefused("no mvn on PATH");
    }

    @Test
    void passesArgumentsAndOptionsUntouched() throws Exception {
        environment.put("SHARDPROOF_JAVA_OPTS", "-Xmx256m  -Da=*");

        CommandRun run = run("put", "two words", "*", "");

        assertThat(run.out().lines())
                .endsWith("-Xmx256m", "-Da=*", "org.shardproof.cli.Main", "put", "two words", "*", "")
                .containsSequence("-cp", project + "/cli/target/shardproof/lib/*")
                .doesNotContain("noise");
        assertThat(run.err()).hasLineCount(1).startsWith("Building");
    }

    @Test
    void aCheckoutDoesNotTakeItsParentForAnInstallation() throws Exception {
        Files.writeString(project.resolve("pom.xml"), "");
        Files.writeString(project.resolveSibling("shardproof.ear"), "");

        assertThat(run("ls").out().lines()).contains(project + "/cli/target/shardproof/lib/*");
    }

    @Test
    void usesTheClassArchiveOnceItExistsAndOnlyWithItsJdk() throws Exception {
        CommandRun first = run("put");
        assertThat(first.out()).doesNotContain(ARCHIVE);

        Path archive = Files.writeString(archiveNamedBy(first), "classes");
        assertThat(run("ls").out()).contains(ARCHIVE + archive);

        fakeJava("25.0.1");
        assertThat(run("ls").out()).doesNotContain(ARCHIVE);
    }

    @Test
    void anArchiveIsNotUsedForOtherJarsOfTheSameSizeAndTime() throws Exception {
        Files.writeString(archiveNamedBy(run("put")), "classes");
        Path jar = project.resolve("cli/target/shardproof/lib/shardproof-cli.jar");
        FileTime time = Files.getLastModifiedTime(jar);

        Files.setLastModifiedTime(Files.writeString(jar, "two\n"), time);

        assertThat(run("ls").out()).doesNotContain(ARCHIVE);
    }

    @Test
    void theEmptyFileOfAFailedArchiveIsNotUsed() throws Exception {
        Files.createFile(archiveNamedBy(run("put")));

        CommandRun run = run("put");

        assertThat(run.status()).isZero();
        assertThat(run.out()).doesNotContain(ARCHIVE).endsWith("put\n");
    }

    @Test
    void theUsersOwnHeapOrCollectorReplacesTheMemoryOptions() throws Exception {
        assertThat(run("ls").out()).contains("jvm/common.options", "jvm/memory.options");

        environment.put("SHARDPROOF_JAVA_OPTS", "-XX:+UseG1GC");

        assertThat(run("ls").out()).contains("jvm/common.options").doesNotContain("jvm/memory.options");
    }

    @Test
    void anInstallationIsNeverBuilt() throws Exception {
        Path installation = Files.createDirectories(directory.toRealPath().resolve("opt/bin"))
                .getParent();
        Files.createFile(installation.resolve("shardproof.ear"));
        Files.delete(bin.resolve("link"));
        Files.createSymbolicLink(
                bin.resolve("link"), Files.move(project.resolve("shardproof"), installation.resolve("bin/shardproof")));

        CommandRun run = run("ls");

        assertThat(run.err()).isEmpty();
        assertThat(run.out().lines()).contains(installation + "/lib/*");
        assertThat(installation.toFile().list()).containsOnly("bin", "shardproof.ear");
    }

    @Test
    void printsSavedHelpWithoutAJvm() throws Exception {
        run();
        Path pages = Files.createDirectory(project.resolve("cli/target/shardproof/help"));
        Files.writeString(pages.resolve("shardproof.txt"), "all\n");
        Files.writeString(pages.resolve("shardproof-put.txt"), "of %s put\n");

        assertThat(run("--help")).isEqualTo(new CommandRun(0, "all\n", ""));
        assertThat(run("put", "-h")).isEqualTo(new CommandRun(0, "of %s put\n", ""));
        assertThat(run("help")).isEqualTo(new CommandRun(0, "all\n", ""));
        assertThat(run("help", "put")).isEqualTo(new CommandRun(0, "of %s put\n", ""));
        assertThat(run("typo", "--help").out()).endsWith("typo\n--help\n");
        assertThat(run("put", "--", "--help").out()).endsWith("--\n--help\n");
    }

    @Test
    void givesTheJvmAUtf8LocaleInPlaceOfC() throws Exception {
        environment.put("LC_ALL", "C");

        assertThat(run().out()).startsWith("UTF-8\n");
    }

    @Test
    void rebuildsOnlyAfterAnEditOrADeletion() throws Exception {
        run();
        assertThat(run().err()).isEmpty();
        assertThat(project.resolve("builds")).content().hasLineCount(1);

        ageEverything();
        Files.writeString(source, "changed");
        run();
        assertThat(project.resolve("builds")).content().hasLineCount(2);

        ageEverything();
        Files.delete(source);
        run();
        assertThat(project.resolve("builds")).content().hasLineCount(3);
    }

    @Test
    void launchersThatStartTogetherBuildOnce() throws Exception {
        List<Process> launchers = List.of(start(), start(), start());

        for (Process launcher : launchers) {
            assertThat(CommandRun.of(launcher).status()).isZero();
        }
        assertThat(project.resolve("builds")).content().hasLineCount(1);
    }

    @Test
    void aFailedBuildGivesItsCauseAndItsLog() throws Exception {
        script("mvn", "echo '[ERROR] COMPILATION ERROR :'; echo '[ERROR] A.java: bad'; exit 1");

        CommandRun run = run();

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err().lines())
                .hasSize(2)
                .endsWith("shardproof: the build failed: A.java: bad; see " + project + "/target/build.log");
    }

    private static Path archiveNamedBy(CommandRun run) {
        return run.out()
                .lines()
                .filter(option -> option.startsWith("-Dshardproof.archive="))
                .map(option -> Path.of(option.split("=", 2)[1]))
                .findFirst()
                .orElseThrow();
    }

    private void assertRefused(String message) throws Exception {
        CommandRun run = run();
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).startsWith("shardproof: ").contains(message);
    }

    /** Makes the next change newer than the build, however coarse the file system's clock. */
    private void ageEverything() throws IOException {
        try (Stream<Path> paths = Files.walk(project)) {
            for (Path path : paths.toList()) {
                Files.setLastModifiedTime(path, FileTime.fromMillis(1_000_000));
            }
        }
    }

    private void fakeJava(String version) throws IOException {
        script("java", """
                if [ "$1" = -version ]; then echo 'openjdk version "%s"' >&2; exit; fi
                locale charmap; for word; do echo "$word"; done""".formatted(version));
    }

    private void script(String name, String body) throws IOException {
        Files.writeString(bin.resolve(name), "#!/bin/sh\n" + body + "\n")
                .toFile()
                .setExecutable(true);
    }

    private CommandRun run(String... arguments) throws Exception {
        return CommandRun.of(start(arguments));
    }

    private Process start(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("bin/link"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        return builder.start();
    }
}
