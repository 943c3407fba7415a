package org.shardproof.core.crypto;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import org.apache.milagro.amcl.BN254.ECP2;

/** A bls0chain public key that has passed the subgroup check. The check is slow, so recent keys are cached. */
final class BlsPublicKey {
    /** By the text that was decoded. */
    private static final Cache<String, BlsPublicKey> CACHE =
            Caffeine.newBuilder().maximumSize(1024).executor(Runnable::run).build();

    private final ECP2 point;
    private final String compressed;

    private BlsPublicKey(ECP2 point) {
        this.point = point;
        this.compressed = BlsEncoding.encode(point);
    }

    static BlsPublicKey of(String text) {
        return CACHE.get(text, unseen -> new BlsPublicKey(BlsEncoding.decodeKey(text)));
    }

    String compressed() {
        return compressed;
    }

    boolean verifies(byte[] message, String signature) {
        // Threads share this key, so Milagro gets a copy of the point.
        return BlsEncoding.decodeSignature(signature)
                .filter(decoded -> Bn254.pairs(decoded, message, new ECP2(point)))
                .isPresent();
    }
}
