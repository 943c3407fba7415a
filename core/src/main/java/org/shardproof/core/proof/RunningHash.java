package org.shardproof.core.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.bouncycastle.crypto.digests.SHA3Digest;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** {@link Hashes#sha3} of something that comes in portions. */
final class RunningHash {
    private final SHA3Digest digest = new SHA3Digest(256);

    void update(byte[] bytes, int offset, int length) {
        digest.update(bytes, offset, length);
    }

    void update(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        update(bytes, 0, bytes.length);
    }

    Hash finish() {
        byte[] hash = new byte[Hashes.BYTES];
        digest.doFinal(hash, 0);
        return Hash.of(hash);
    }
}
