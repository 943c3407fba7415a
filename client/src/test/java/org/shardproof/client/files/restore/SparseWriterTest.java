package org.shardproof.client.files.restore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.io.PendingFile;

class SparseWriterTest {
    @TempDir
    private Path directory;

    @Test
    void anyMixOfDataAndZerosInAnyPiecesIsWrittenExactly() throws IOException {
        Random random = new Random(1);
        for (int round = 0; round < 30; round++) {
            // The last is long enough to be written in the background.
            byte[] bytes = new byte[round == 29 ? 40 << 20 : random.nextInt(400_000)];
            for (int runs = random.nextInt(6); runs > 0; runs--) {
                int from = random.nextInt(bytes.length);
                Arrays.fill(
                        bytes, from, Math.min(bytes.length, from + random.nextInt(bytes.length / 2 + 1)), (byte) runs);
            }
            Path target = directory.resolve("file");
            try (PendingFile out = new PendingFile(target)) {
                SparseWriter writer = new SparseWriter(out, 0);
                for (int at = 0, length; at < bytes.length; at += length) {
                    length = Math.min(bytes.length - at, 1 + random.nextInt(70_000));
                    writer.accept(bytes, at, length);
                }
                writer.finish();
                out.commit();
            }

            assertThat(Arrays.mismatch(Files.readAllBytes(target), bytes))
                    .as("round %d", round)
                    .isEqualTo(-1);
        }
    }
}
