package org.shardproof.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A closed channel stands for a disk whose syncs fail. */
class WriteBehindTest {
    private Path file;
    private FileChannel failing;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        file = Files.createFile(directory.resolve("file"));
        failing = FileChannel.open(file);
        failing.close();
    }

    @Test
    void aSyncThatFailedInTheBackgroundIsNeverForgotten() throws IOException {
        WriteBehind behind = new WriteBehind(failing);
        behind.wrote(WriteBehind.STRETCH_BYTES - 1);
        behind.await();

        behind.wrote(1);

        assertThatThrownBy(behind::await).isInstanceOf(ClosedChannelException.class);
        assertThatThrownBy(() -> behind.wrote(WriteBehind.STRETCH_BYTES)).isInstanceOf(ClosedChannelException.class);
        assertThatThrownBy(behind::await).isInstanceOf(ClosedChannelException.class);
    }

    @Test
    void aFileWhoseSyncFailedIsNotLeftForAnotherTry() {
        assertThatThrownBy(() -> DurableFiles.syncOrDelete(failing, file)).isInstanceOf(ClosedChannelException.class);
        assertThat(file).doesNotExist();
    }
}
