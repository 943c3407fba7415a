package org.shardproof.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.hash.Hashes;

/** Also of {@link DirectIo}, which it writes through. */
class WriteBehindTest {
    private static final int STRETCH = WriteBehind.SYNC_BYTES;

    private final List<DirectIo> others = new ArrayList<>();
    private Path file;
    private FileChannel channel;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        file = Files.createFile(directory.resolve("file"));
        channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    @AfterEach
    void close() throws IOException {
        for (DirectIo other : others) {
            other.close();
        }
        channel.close();
    }

    @ParameterizedTest
    @CsvSource({"1, false", "2, false", "3, false", "4, true"})
    void anyWritesAndFlushesGiveTheSameFile(int seed, boolean crowded) throws IOException {
        Random random = new Random(seed);
        byte[] bytes = noise(2 * STRETCH + random.nextInt(STRETCH));
        if (crowded) {
            takeAllMemory();
        }

        try (WriteBehind out = new WriteBehind(file, channel)) {
            for (int at = 0; at < bytes.length; ) {
                int count = Math.min(bytes.length - at, random.nextInt(1 << random.nextInt(24)));
                out.write(bytes, at, count);
                at += count;
                if (random.nextInt(60) == 0) {
                    out.flush();
                    assertThat(channel.size()).isEqualTo(at);
                }
            }
            out.flush();
        }

        assertThat(Arrays.mismatch(Files.readAllBytes(file), bytes)).isEqualTo(-1);
    }

    @Test
    void aLargeDownloadIsSuspendedWholeAndContinued() throws IOException {
        byte[] bytes = noise(2 * STRETCH + (5 << 20) + 7);
        int first = STRETCH + (3 << 20) + 5;
        try (PendingFile out = PendingFile.resumable(file)) {
            out.write(bytes, 0, first);
            out.suspend();
        }

        try (PendingFile out = PendingFile.resumable(file)) {
            assertThat(out.resume(1, Long.MAX_VALUE, Hashes.newSha256())).isEqualTo(first);
            out.write(bytes, first, bytes.length - first);
            out.commit();
        }

        assertThat(Arrays.mismatch(Files.readAllBytes(file), bytes)).isEqualTo(-1);
    }

    @Test
    void anInterruptLosesNothingThatWasWritten() throws IOException {
        byte[] bytes = noise(STRETCH + (5 << 20));
        try (PendingFile out = PendingFile.resumable(file)) {
            out.write(bytes, 0, bytes.length);
            Thread.currentThread().interrupt();
            assertThatThrownBy(out::suspend).isInstanceOf(ClosedByInterruptException.class);
        } finally {
            Thread.interrupted();
        }

        try (PendingFile out = PendingFile.resumable(file)) {
            assertThat(out.resume(1, Long.MAX_VALUE, Hashes.newSha256())).isEqualTo(bytes.length);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 6291456", "0, 9000001", "65536, 4194304", "13, 5000000", "4096, 100"})
    void bytesAreWrittenAndReadAtAnyPlace(int position, int length) throws IOException {
        byte[] bytes = noise(length);
        ByteBuffer back = ByteBuffer.allocate(length);

        try (DirectIo disk = DirectIo.open(file, channel, length)) {
            disk.write(bytes, position);
            for (int at = 0; at < length; at += 300_000) {
                disk.read(back.slice(at, Math.min(300_000, length - at)), position + at);
            }
            assertThatThrownBy(() -> disk.read(ByteBuffer.allocate(2), position + length - 1))
                    .hasMessageContaining("ends early");
        }

        assertThat(Arrays.mismatch(back.array(), bytes)).isEqualTo(-1);
        assertThat(Arrays.mismatch(Files.readAllBytes(file), position, position + length, bytes, 0, length))
                .isEqualTo(-1);
    }

    @Test
    void memoryIsBoundedAndComesBackEvenFromAFileThatWillNotOpen() throws IOException {
        takeAllMemory();
        int granted = grantedMemory();
        for (DirectIo other : others) {
            other.close();
            other.close();
        }
        others.clear();
        assertThat(DirectIo.open(file.resolveSibling("absent"), channel, STRETCH)
                        .buffer()
                        .capacity())
                .isZero();

        takeAllMemory();

        assertThat(grantedMemory())
                .isEqualTo(granted)
                .isLessThanOrEqualTo(DirectIo.MAX_BUFFERS * DirectIo.BUFFER_BYTES);
    }

    @Test
    void aFailureInTheBackgroundIsNeverForgotten() throws IOException {
        takeAllMemory();
        try (WriteBehind out = new WriteBehind(file, new FailingSyncs(channel))) {
            out.write(new byte[STRETCH - 1]);
            out.flush();
            out.write(0);

            assertThatThrownBy(out::flush).hasMessage(FailingSyncs.MESSAGE);
            assertThatThrownBy(() -> out.write(new byte[STRETCH])).hasMessage(FailingSyncs.MESSAGE);
            assertThatThrownBy(out::flush).hasMessage(FailingSyncs.MESSAGE);
        }
    }

    @Test
    void aSyncThatFailsBesideUncachedWritesIsReported() throws IOException {
        byte[] part = new byte[DirectIo.BUFFER_BYTES];
        try (WriteBehind out = new WriteBehind(file, new FailingSyncs(channel))) {
            assertThatThrownBy(() -> {
                        for (int at = 0; at < WriteBehind.DIRECT_SYNC_BYTES; at += part.length) {
                            out.write(part);
                        }
                        out.flush();
                    })
                    .hasMessage(FailingSyncs.MESSAGE);
            assertThatThrownBy(out::flush).hasMessage(FailingSyncs.MESSAGE);
        }
    }

    @Test
    void aFileWhoseSyncFailedIsNotLeftForAnotherTry() throws IOException {
        channel.close();

        assertThatThrownBy(() -> DurableFiles.syncOrDelete(channel, file)).isInstanceOf(ClosedChannelException.class);
        assertThat(file).doesNotExist();
    }

    private void takeAllMemory() {
        for (int i = 0; i <= DirectIo.MAX_BUFFERS; i++) {
            others.add(DirectIo.open(file, channel, STRETCH));
        }
    }

    private int grantedMemory() {
        return others.stream().mapToInt(other -> other.buffer().capacity()).sum();
    }

    private static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }
}
