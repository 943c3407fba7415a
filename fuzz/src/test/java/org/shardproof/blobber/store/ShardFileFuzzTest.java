package org.shardproof.blobber.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.merkle.ShardRoots;

class ShardFileFuzzTest {
    private static final byte[] CONTENT = "a shard".getBytes(UTF_8);

    @TempDir
    static Path directory;

    private static ShardRoots roots;

    @BeforeAll
    static void seal() throws IOException {
        roots = ShardFile.finalizeShard(Files.write(directory.resolve("sound"), CONTENT), CONTENT.length, 1);
    }

    @FuzzTest
    void shardFile(byte[] input) throws IOException {
        try (ShardFile shard = ShardFile.open(Files.write(directory.resolve("shard"), input), CONTENT.length)) {
            shard.copyLeaf(0, OutputStream.nullOutputStream());
            shard.integrityRoot();
            if (shard.blocks(0, 1).proves(roots.validationRoot(), CONTENT.length, 0, 1) | shard.isSound(roots)) {
                assertThat(shard.bytes(0, CONTENT.length)).isEqualTo(CONTENT);
            }
        } catch (ShardproofException e) {
            assertThat(e.code()).isEqualTo(ErrorCode.SHARD_MISSING);
        }
    }
}
