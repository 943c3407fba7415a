package org.shardproof.client.files.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.TestFiles;

class OpenFileTest {
    private static final byte[] FIRST = TestFiles.bytes(1, 600_000);
    private static final byte[] SECOND = TestFiles.bytes(2, 600_000);

    @TempDir
    private Path directory;

    private int readings;

    private interface Change {
        void apply(Path file) throws IOException;
    }

    /** The file is changed in the middle of each of the first so many readings. */
    private byte[] readWhile(int times, Change change) throws IOException {
        Path file = Files.write(directory.resolve("file"), FIRST);
        // A write in the same tick as the first would not show in the change time.
        LockSupport.parkNanos(20_000_000);
        return OpenFile.reading(top(file), in -> {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            all.write(in.readNBytes(FIRST.length / 2));
            if (readings++ < times) {
                change.apply(file);
            }
            in.transferTo(all);
            return all.toByteArray();
        });
    }

    private static LocalFile top(Path file) {
        return new LocalScan(file, RemotePath.ROOT, new Filter(List.of(), false, false, List.of())).top();
    }

    private static void rewriteKeepingTime(Path file, byte[] bytes) throws IOException {
        FileTime time = Files.getLastModifiedTime(file);
        Files.write(file, bytes, StandardOpenOption.WRITE);
        Files.setLastModifiedTime(file, time);
    }

    @Test
    void aLogIsReadOnceUpToTheLengthThatItHad() throws IOException {
        assertThat(readWhile(9, file -> Files.write(file, SECOND, StandardOpenOption.APPEND)))
                .isEqualTo(FIRST);
        assertThat(readings).isEqualTo(1);
    }

    @Test
    void aFileThatIsRewrittenWithItsTimeSetBackIsReadAgain() throws IOException {
        assertThat(readWhile(1, file -> rewriteKeepingTime(file, SECOND))).isEqualTo(SECOND);
    }

    @Test
    void aFileThatIsRewrittenAndLongerIsNoLog() throws IOException {
        byte[] longer = TestFiles.bytes(3, 700_000);

        assertThat(readWhile(1, file -> rewriteKeepingTime(file, longer))).isEqualTo(longer);
    }

    @Test
    void aFileThatIsCutShortIsReadAgain() throws IOException {
        assertThat(readWhile(1, file -> Files.writeString(file, "short")))
                .asString()
                .isEqualTo("short");
    }

    @Test
    void aFileThatIsReplacedOrDeletedIsReadAsItWas() throws IOException {
        assertThat(readWhile(
                        1,
                        file -> Files.move(
                                Files.write(directory.resolve("new"), SECOND), file, StandardCopyOption.ATOMIC_MOVE)))
                .isEqualTo(FIRST);
        assertThat(readWhile(2, Files::delete)).isEqualTo(FIRST);
    }

    @Test
    void aFileThatALongerOneHasReplacedSinceTheScanIsNotCutShort() throws IOException {
        Path file = Files.writeString(directory.resolve("file"), "short");
        LocalFile scanned = top(file);
        Files.move(Files.write(directory.resolve("new"), SECOND), file, StandardCopyOption.ATOMIC_MOVE);

        assertThat(OpenFile.<byte[]>reading(scanned, OpenFile::readAllBytes)).isEqualTo(SECOND);
    }

    @Test
    void aFileThatKeepsChangingIsLeftOut() {
        assertThatThrownBy(() ->
                        readWhile(9, file -> rewriteKeepingTime(file, TestFiles.bytes(10 + readings, FIRST.length))))
                .isInstanceOf(LeftOutException.class)
                .hasMessageContaining("kept changing");
        assertThat(readings).isEqualTo(3);
    }
}
