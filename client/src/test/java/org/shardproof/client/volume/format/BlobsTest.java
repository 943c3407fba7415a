package org.shardproof.client.volume.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.tree.MemoryNodes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

class BlobsTest {
    private static final int STATED = 10_000;

    /** The buffer is larger than the blob, as a reader's is that has had a larger chunk before. */
    @ParameterizedTest
    @ValueSource(ints = {STATED - 1, STATED + 1, 64 << 20})
    void aChunkThatDecompressesToAnotherSizeThanStatedIsRefused(int real) {
        byte[] plain = new byte[real];
        Arrays.fill(plain, (byte) 1);
        ByteBuffer frame = Blobs.payload(plain, real);
        assertThat(frame.remaining()).isLessThan(STATED);
        BlobRef ref = MemoryNodes.ref(0, STATED);
        byte[] sealed = Seal.seal(ref.key().array(), Arrays.copyOf(frame.array(), frame.remaining()));
        byte[] into = new byte[2 * STATED];

        assertThatThrownBy(() -> Blobs.open(ref, ByteBuffer.wrap(sealed), into))
                .hasMessageContaining("stated size")
                .isInstanceOfSatisfying(
                        ShardproofException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.CORRUPT_DATA));
        assertThat(Arrays.copyOfRange(into, STATED, into.length)).containsOnly(0);
    }
}
