package org.shardproof.blobber.upload;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.RemotePath;

class PartFilesTest {
    private static final int PART = 6 * Limits.BLOCK_BYTES;
    private static final int SIZE = 3 * PART - 1000;

    @TempDir
    private Path folder;

    /** A digit sends that third of the shard with new bytes, and x deletes the file. */
    @ParameterizedTest
    @CsvSource({
        "01, 1",
        "01, 4",
        "10, 1",
        "011, 1",
        "010, 1",
        "0101, 1",
        "012, 1",
        "0x1, 1",
        "01x, 1",
        "0, 1",
        "01x01, 1"
    })
    void theRootsAreThoseOfWhatTheFileHasHoweverItsPartsCame(String steps, int pieceBlocks) throws IOException {
        PartFiles files = new PartFiles();
        Path file = folder.resolve("part");
        Random random = new Random(1);
        for (char step : steps.toCharArray()) {
            if (step == 'x') {
                Files.delete(file);
            } else {
                files.add(file, meta(step - '0'), bytes(step - '0', random), pieceBlocks);
            }
        }

        ShardRoots roots =
                files.finish(file, meta(2), bytes(2, random), pieceBlocks).orElseThrow();

        Path readBack = Files.write(folder.resolve("copy"), Arrays.copyOf(Files.readAllBytes(file), SIZE));
        assertThat(roots).isEqualTo(ShardFile.finalizeShard(readBack, SIZE, pieceBlocks));
        assertThat(Files.mismatch(file, readBack)).isNegative();
    }

    private static UploadMeta meta(int part) {
        return UploadMeta.part("session", RemotePath.parse("/file"), "", SIZE, SIZE, (long) part * PART);
    }

    private static byte[] bytes(int part, Random random) {
        byte[] bytes = new byte[Math.min(PART, SIZE - part * PART)];
        random.nextBytes(bytes);
        return bytes;
    }
}
