package org.shardproof.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.hash.Hashes;

class PendingFileTest {
    private static final byte[] BYTES = "0123456789".getBytes(UTF_8);

    @TempDir
    private Path directory;

    private void suspendAt(Path target) throws IOException {
        try (PendingFile file = PendingFile.resumable(target)) {
            file.write(BYTES, 0, BYTES.length);
            file.suspend();
        }
    }

    @Test
    void resumesInWholeUnitsEvenAfterItsDirectoryIsMade() throws IOException {
        Path target = directory.resolve("a/b/file");
        suspendAt(target);
        Files.createDirectories(target.getParent());
        MessageDigest digest = Hashes.newSha256();

        try (PendingFile file = PendingFile.resumable(target)) {
            assertThat(file.resume(4, 100, digest)).isEqualTo(8);
            file.write(BYTES, 0, 1);
            file.commit();
        }

        assertThat(digest.digest()).isEqualTo(Hashes.sha256("01234567".getBytes(UTF_8)));
        assertThat(target).hasContent("012345670");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(target)))
                .isEqualTo("rw-------");
        assertThat(directory.toFile().list()).containsExactly("a");
    }

    @Test
    void overAReadOnlyFileItStaysWritableUntilItIsFinished() throws IOException {
        Path target = Files.writeString(directory.resolve("file"), "old");
        Files.setPosixFilePermissions(target, PosixFilePermissions.fromString("r--r-----"));

        try (PendingFile file = PendingFile.resumable(target)) {
            file.keepPermissions();
            Path part = directory
                    .toFile()
                    .listFiles((parent, name) -> name.endsWith(".part"))[0]
                    .toPath();
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(part)))
                    .isEqualTo("rw-r-----");
            file.commit();
        }

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(target)))
                .isEqualTo("r--r-----");
    }

    @Test
    void oneThatWasLeftReadOnlyIsResumed() throws IOException {
        Path target = directory.resolve("file");
        suspendAt(target);
        Path part = directory.toFile().listFiles()[0].toPath();
        Files.setPosixFilePermissions(part, PosixFilePermissions.fromString("r--r--r--"));

        try (PendingFile file = PendingFile.resumable(target)) {
            assertThat(file.resume(1, 100, Hashes.newSha256())).isEqualTo(10);
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(part)))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void twoWritersNeverShareAFile() throws IOException {
        Path target = directory.resolve("file");
        suspendAt(target);

        try (PendingFile first = PendingFile.resumable(target);
                PendingFile second = PendingFile.resumable(target)) {
            assertThat(first.resume(1, 100, Hashes.newSha256())).isEqualTo(10);
            assertThat(second.resume(1, 100, Hashes.newSha256())).isZero();
        }
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void aLinkInItsPlaceIsNotFollowed() throws IOException {
        Path target = directory.resolve("out/file");
        Files.createDirectories(target.getParent());
        suspendAt(target);
        Path part = target.getParent().toFile().listFiles()[0].toPath();
        Path other = Files.writeString(directory.resolve("other"), "mine");
        Files.delete(part);
        Files.createSymbolicLink(part, other);

        try (PendingFile file = PendingFile.resumable(target)) {
            assertThat(file.resume(1, 100, Hashes.newSha256())).isZero();
            file.write(BYTES, 0, 2);
            file.commit();
        }

        assertThat(other).hasContent("mine");
        assertThat(target).hasContent("01");
    }
}
