package org.shardproof.blobber.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;

class ShardPartsTest {
    private static final int SIZE = (int) ShardParts.LEAST_FOLLOWED_BYTES + 300_001;
    private static final int HALF = 8 << 20;

    private final ShardParts parts = new ShardParts();
    private final byte[] shard = new byte[SIZE];
    private Path file;

    @BeforeEach
    void fill(@TempDir Path directory) {
        file = directory.resolve("part");
        new Random(1).nextBytes(shard);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 1", "3, 4", "4, 10"})
    void hashingOnArrivalGivesTheFileThatReadingItAgainGives(int seed, int pieceBlocks) throws IOException {
        Random random = new Random(seed);
        for (int at = 0; at < SIZE; ) {
            int end = Math.min(SIZE, at + ShardParts.LEAST_FOLLOWED_PART_BYTES + random.nextInt(5 << 20));
            parts.write(file, SIZE, pieceBlocks, Arrays.copyOfRange(shard, at, end), at);
            at = end;
        }
        Path reference = Files.write(file.resolveSibling("reference"), shard);

        assertThat(parts.seal(file, SIZE, pieceBlocks)).isEqualTo(ShardFile.seal(reference, SIZE, pieceBlocks));
        assertThat(Files.mismatch(file, reference)).isEqualTo(-1);
    }

    @Test
    void aShardThatCameInOrderIsNotReadAgain() throws IOException {
        send(0, HALF);
        send(HALF, SIZE);
        flipFirstByteOnDisk();

        assertThat(parts.seal(file, SIZE, 1)).isEqualTo(rootsOf(shard));
    }

    @Test
    void aPartThatComesAgainWithOtherBytesCounts() throws IOException {
        send(0, HALF);
        shard[5]++;
        send(0, HALF);
        send(HALF, SIZE);

        assertSealsWhatIsOnDisk();
    }

    @Test
    void partsMayComeInAnyOrder() throws IOException {
        send(HALF, SIZE);
        send(0, HALF);

        assertThat(parts.seal(file, SIZE, 1)).isEqualTo(rootsOf(shard));
    }

    @Test
    void partsThatWereLostInBetweenAreNotVouchedFor() throws IOException {
        send(0, HALF);
        Files.delete(file);
        send(HALF, SIZE);

        assertSealsWhatIsOnDisk();
    }

    @Test
    void aFileThatWasCutShortAfterItsLastPartIsNotVouchedFor() throws IOException {
        send(0, HALF);
        send(HALF, SIZE);
        Files.write(file, new byte[HALF]);

        assertThat(parts.seal(file, SIZE, 1)).isNotEqualTo(rootsOf(shard));
    }

    @Test
    void aShardWithAnUnsyncedPartIsReadAgain() throws IOException {
        send(0, HALF);
        send(HALF, HALF + 1000);
        send(HALF + 1000, SIZE);
        flipFirstByteOnDisk();

        assertSealsWhatIsOnDisk();
    }

    @Test
    void theShardMayTurnOutShorterThanItsFirstPartSaid() throws IOException {
        parts.write(file, 2L * SIZE, 1, Arrays.copyOf(shard, HALF), 0);
        send(HALF, SIZE);

        assertThat(parts.seal(file, SIZE, 1)).isEqualTo(rootsOf(shard));
    }

    @Test
    void onlySoManyShardsAreFollowed() throws IOException {
        send(0, HALF);
        for (int other = 0; other < ShardParts.FOLLOWED_SHARDS; other++) {
            parts.write(
                    file.resolveSibling("other" + other), SIZE, 1, new byte[ShardParts.LEAST_FOLLOWED_PART_BYTES], 0);
        }
        send(HALF, SIZE);
        flipFirstByteOnDisk();

        assertSealsWhatIsOnDisk();
    }

    private void send(int from, int to) throws IOException {
        parts.write(file, SIZE, 1, Arrays.copyOfRange(shard, from, to), from);
    }

    private void flipFirstByteOnDisk() throws IOException {
        try (RandomAccessFile disk = new RandomAccessFile(file.toFile(), "rw")) {
            disk.write(~shard[0]);
        }
    }

    private void assertSealsWhatIsOnDisk() throws IOException {
        ShardRoots onDisk = rootsOf(Files.readAllBytes(file));
        assertThat(parts.seal(file, SIZE, 1)).isEqualTo(onDisk);
    }

    private static ShardRoots rootsOf(byte[] bytes) {
        ShardHasher hasher = new ShardHasher();
        hasher.update(bytes, 0, bytes.length);
        return hasher.finish().roots();
    }
}
