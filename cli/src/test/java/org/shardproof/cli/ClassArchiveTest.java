package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shell stands in for the JVM that writes the archive. {@code CommandLineIT} has a real JVM write and load one. */
class ClassArchiveTest {
    @TempDir
    Path directory;

    private ClassArchive archive;

    @BeforeEach
    void nameArchive() {
        archive = new ClassArchive(directory.resolve("classes-1.jsa"));
    }

    @Test
    void onlyTheFirstTransferCreatesIt() throws Exception {
        assertThat(Stream.of("ls", "put", "get", "sync", "up").filter(archive::shouldBeCreatedBy))
                .containsExactly("put", "get", "sync");

        archive.create(jvmThatEndsWith("exit"));

        assertThat(archive.file()).hasContent("classes");
        assertThat(directory.toFile().list()).containsExactly("classes-1.jsa");
        assertThat(archive.shouldBeCreatedBy("put")).isFalse();
    }

    @Test
    void aFailureLeavesAnEmptyFileAndIsNotTriedAgain() throws Exception {
        archive.create(jvmThatEndsWith("exit 1"));

        assertThat(archive.file()).isEmptyFile();
        assertThat(directory.toFile().list()).containsExactly("classes-1.jsa");
        assertThat(archive.shouldBeCreatedBy("put")).isFalse();
    }

    @Test
    void aJvmThatIsKilledIsTriedAgain() throws Exception {
        archive.create(jvmThatEndsWith("kill -KILL $$"));

        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void archivesOfOtherVersionsAreDeletedOnceTheyAreOld() throws Exception {
        Files.setLastModifiedTime(Files.createFile(directory.resolve("classes-2.jsa")), FileTime.fromMillis(0));
        Files.setLastModifiedTime(Files.createFile(directory.resolve("classes.txt")), FileTime.fromMillis(0));
        Files.createFile(directory.resolve("classes-3.jsa"));

        archive.create(jvmThatEndsWith("exit"));

        assertThat(directory.toFile().list()).containsOnly("classes-1.jsa", "classes-3.jsa", "classes.txt");
    }

    @Test
    void aSignalMeanwhileEndsTheCommandAndLeavesNothing() throws Exception {
        List<String> command = new ArrayList<>(ClassArchive.sameJvm());
        command.addAll(List.of(Interrupted.class.getName(), archive.file().toString()));

        CommandRun run = CommandRun.of(new ProcessBuilder(command).start());

        assertThat(run.status()).isEqualTo(143);
        assertThat(run.out()).isEmpty();
        assertThat(directory).isEmptyDirectory();
    }

    /** It begins when its input is closed, and writes to the file that its last option names. */
    private static List<String> jvmThatEndsWith(String ending) {
        return List.of("sh", "-c", "cat; for last; do :; done; echo classes > \"${last#*=}\"; " + ending, "java");
    }

    static final class Interrupted {
        public static void main(String[] arguments) throws IOException, InterruptedException {
            new ClassArchive(Path.of(arguments[0])).create(jvmThatEndsWith("kill -TERM $PPID; exec sleep 60"));
            Thread.currentThread().join();
        }
    }
}
