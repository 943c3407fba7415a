package org.shardproof.client.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.RemotePath;

class LocalTreeTest {
    @TempDir
    private Path directory;

    private LocalTree scan() {
        return LocalTree.scan(LocalFile.top(directory, new RemotePath("/r")), new byte[0], Layout.DEFAULT);
    }

    @Test
    void linksAreReportedAndNotFollowed() throws IOException {
        Files.writeString(directory.resolve("file"), "abc");
        Path loop = Files.createSymbolicLink(
                Files.createDirectory(directory.resolve("only-a-link")).resolve("loop"), directory);

        assertThat(scan().entries())
                .extracting(each -> each.remote().text())
                .containsExactly("/r", "/r/file", "/r/only-a-link");
        assertThat(scan().skipped()).containsExactly(loop + " (symbolic link)");
    }

    @Test
    void aFilePastTheLimitIsRefusedWithoutBeingRead() throws IOException {
        try (RandomAccessFile sparse =
                new RandomAccessFile(directory.resolve("huge").toFile(), "rw")) {
            sparse.setLength(4 * Limits.SHARD_BYTES);
            assertThat(scan().bytes()).isEqualTo(4 * Limits.SHARD_BYTES);
            sparse.setLength(4 * Limits.SHARD_BYTES + 1);
        }

        assertThatThrownBy(this::scan).hasMessageContainingAll("huge", "4 TiB");
    }

    @Test
    void aDirectoryPastTheLimitIsRefused() throws IOException {
        Path first = Files.createFile(directory.resolve("first"));
        for (int i = 0; i < Limits.DIRECTORY_ENTRIES; i++) {
            Files.createLink(directory.resolve("f" + i), first);
        }

        assertThatThrownBy(this::scan).hasMessageContaining("more than 50000 entries");
    }
}
