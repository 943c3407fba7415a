package org.shardproof.client.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Limits.BLOCK_BYTES;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.Coded;

class CoderTest {
    /** A few bytes short of whole segments, the last window has the others' size, and so gets used arrays. */
    @Property(tries = 20, seed = "9")
    void rootsDoNotDependOnTheWindows(
            @ForAll @IntRange(min = 1, max = 6) int segments, @ForAll @IntRange(max = 5) int lacking)
            throws IOException {
        byte[] file = new byte[segments * 4 * BLOCK_BYTES - lacking];
        new Random(segments).nextBytes(file);

        assertThat(code(file, BLOCK_BYTES)).isEqualTo(code(file, file.length));
    }

    private static Coded code(byte[] file, int window) throws IOException {
        Coder coder = new Coder(Layout.DEFAULT, false, new ByteArrayInputStream(file), file.length, Path.of("file"));
        try (Parallel parallel = new Parallel()) {
            for (long left = Layout.DEFAULT.shardSize(file.length); left > 0; left -= window) {
                coder.hash(coder.next((int) Math.min(window, left)), parallel);
            }
        }
        return coder.finish();
    }
}
