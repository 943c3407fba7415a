package org.shardproof.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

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
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.erasure.ReedSolomon;

/** Runs a copy of the launcher with nothing on its PATH but basic tools and a fake java and mvn. */
class LauncherTest {
    private static final List<String> TOOLS = List.of(
            "bash",
            "env",
            "readlink",
            "locale",
            "find",
            "flock",
            "perl",
            "mkdir",
            "rm",
            "touch",
            "grep",
            "sed",
            "stat",
            "cat",
            "cksum",
            "sync",
            "mv",
            "head");

    private static final String ARCHIVE = "-XX:SharedArchiveFile=";

    record Run(int status, String out, String err) {}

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
        Files.copy(Path.of("../shardproof"), project.resolve("shardproof"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.createSymbolicLink(bin.resolve("link"), Path.of("../a project/shardproof"));
        for (String tool : TOOLS) {
            for (String place : System.getenv("PATH").split(":")) {
                if (Files.isExecutable(Path.of(place, tool)) && !Files.exists(bin.resolve(tool))) {
                    script(tool, "exec '" + Path.of(place, tool) + "' \"$@\"");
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
        assertThat(run("put").err()).contains("does not run (Unrecognized option: -typo)");
        assertThat(project.resolve("cli/target/shardproof")).isDirectoryNotContaining("glob:**.jsa*");
    }

    @Test
    void keepsTheUsersOwnTunablesAndLetsThemWin() throws Exception {
        environment.put("GLIBC_TUNABLES", "glibc.malloc.hugetlb=0");
        script("java", "echo 'version \"17\"'; echo \"$GLIBC_TUNABLES\"");

        assertThat(run("ls").out().strip()).matches("(?s).*[\n:]glibc.malloc.hugetlb=0");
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

        Run run = run("put", "two words", "*", "");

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
    void theFirstTransferMakesAClassArchiveForItsJdk() throws Exception {
        assertThat(run("ls").out()).doesNotContain(ARCHIVE);

        assertThat(run("get").out()).contains(ARCHIVE);
        assertThat(run("put").out()).contains(ARCHIVE);
        assertThat(run("ls").out()).contains(ARCHIVE);
        assertThat(directory.resolve("dumps")).content().hasLineCount(1);

        fakeJava("25.0.1");
        assertThat(run("ls").out()).doesNotContain(ARCHIVE);
    }

    @Test
    void anArchiveIsNotUsedForOtherJarsOfTheSameSizeAndTime() throws Exception {
        run("put");
        Path jar = project.resolve("cli/target/shardproof/lib/shardproof-cli.jar");
        FileTime time = Files.getLastModifiedTime(jar);

        Files.setLastModifiedTime(Files.writeString(jar, "two\n"), time);

        assertThat(run("ls").out()).doesNotContain(ARCHIVE);
    }

    @Test
    void aSignalWhileTheArchiveIsMadeEndsTheCommandAndLeavesNothing() throws Exception {
        environment.put("DUMP_ENDS", "kill -TERM $PPID; exit 143");

        Run run = run("put");

        assertThat(run.status()).isEqualTo(130);
        assertThat(run.out()).isEmpty();
        assertThat(project.resolve("cli/target/shardproof")).isDirectoryNotContaining("glob:**.jsa*");
    }

    @Test
    void anArchiveThatFailsIsNeitherUsedNorTriedAgain() throws Exception {
        environment.put("DUMP_ENDS", "exit 1");

        for (int i = 0; i < 2; i++) {
            Run run = run("put");
            assertThat(run.status()).isZero();
            assertThat(run.out()).doesNotContain(ARCHIVE).endsWith("put\n");
        }
        assertThat(directory.resolve("dumps")).content().hasLineCount(1);
    }

    /** The API's own methods have no profile under these options, and C2 needs one for some of them. */
    @Test
    void aTransfersCompilerOptionsLetTheVectorKernelRunWithoutBoxing() throws Exception {
        assumeTrue(ReedSolomon.kernel().equals("vector"), "this machine has no AVX2");
        List<String> options = run("put")
                .out()
                .lines()
                .filter(option -> option.matches("-XX:(Tier|Compile).*"))
                .toList();
        assertThat(options).isNotEmpty();

        assertThat(finish(KernelProbe.start(options))).isEqualTo(new Run(0, "vector, unboxed", ""));
    }

    @Test
    void printsSavedHelpWithoutAJvm() throws Exception {
        run();
        Path pages = Files.createDirectory(project.resolve("cli/target/shardproof/help"));
        Files.writeString(pages.resolve("shardproof.txt"), "all\n");
        Files.writeString(pages.resolve("shardproof-put.txt"), "of %s put\n");

        assertThat(run("--help")).isEqualTo(new Run(0, "all\n", ""));
        assertThat(run("put", "-h")).isEqualTo(new Run(0, "of %s put\n", ""));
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
            assertThat(finish(launcher).status()).isZero();
        }
        assertThat(project.resolve("builds")).content().hasLineCount(1);
    }

    @Test
    void aFailedBuildGivesItsCauseAndItsLog() throws Exception {
        script("mvn", "echo '[ERROR] COMPILATION ERROR :'; echo '[ERROR] A.java: bad'; exit 1");

        Run run = run();

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err().lines())
                .hasSize(2)
                .endsWith("shardproof: the build failed: A.java: bad; see " + project + "/target/build.log");
    }

    private void assertRefused(String message) throws Exception {
        Run run = run();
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
                case "$*" in *-Xshare:dump*)
                    for word; do :; done
                    echo classes > "${word#*=}"; echo dumped >> dumps; eval "${DUMP_ENDS:-exit}"
                esac
                locale charmap; for word; do echo "$word"; done""".formatted(version));
    }

    private void script(String name, String body) throws IOException {
        Files.writeString(bin.resolve(name), "#!/bin/sh\n" + body + "\n")
                .toFile()
                .setExecutable(true);
    }

    private Run run(String... arguments) throws Exception {
        return finish(start(arguments));
    }

    private Process start(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("bin/link"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        return builder.start();
    }

    private static Run finish(Process process) throws Exception {
        String out = new String(process.getInputStream().readAllBytes(), UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
        return new Run(process.waitFor(), out, err);
    }
}
