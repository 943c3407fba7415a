package org.shardproof.client.objects.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Limits.BLOCK_BYTES;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.ArrayPool;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.CodedContent;

class ShardEncoderTest {
    /** A few bytes short of whole segments, the last window has the others' size, and so gets used arrays. */
    @Property(tries = 20, seed = "9")
    void rootsDoNotDependOnTheWindows(
            @ForAll @IntRange(min = 1, max = 6) int segments, @ForAll @IntRange(max = 5) int lacking)
            throws IOException {
        byte[] file = new byte[segments * 4 * BLOCK_BYTES - lacking];
        new Random(segments).nextBytes(file);

        assertThat(code(file, BLOCK_BYTES, false)).isEqualTo(code(file, file.length, false));
    }

    @Example
    void plaintextIsNamedByItsHashAndCiphertextByItsSizeAndRoots() throws IOException {
        byte[] file = {1, 2, 3, 4, 5, 6, 7};
        String roots = Stream.of(new byte[] {1, 2}, new byte[] {3, 4}, new byte[] {5, 6}, new byte[] {7, 0})
                .map(shard -> Hashes.hex(Hashes.sha256(shard)))
                .collect(Collectors.joining(":"));

        assertThat(code(file, BLOCK_BYTES, false).hash()).isEqualTo(Hash.of(Hashes.sha256(file)));
        assertThat(code(file, BLOCK_BYTES, true).hash())
                .isEqualTo(Hash.of(Hashes.sha256(("7:" + roots).getBytes(UTF_8))));
    }

    private static CodedContent code(byte[] file, int window, boolean opaque) throws IOException {
        ShardEncoder encoder = new ShardEncoder(
                Layout.DEFAULT, false, opaque, new ByteArrayInputStream(file), file.length, "file", new ArrayPool(12));
        try (Parallel parallel = new Parallel()) {
            for (long left = Layout.DEFAULT.shardSize(file.length); left > 0; left -= window) {
                encoder.hash(encoder.next((int) Math.min(window, left)), parallel);
            }
        }
        return encoder.finish();
    }
}
