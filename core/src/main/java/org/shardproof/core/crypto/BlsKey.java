package org.shardproof.core.crypto;

import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.milagro.amcl.BN254.ECP2;
import org.jspecify.annotations.Nullable;

/** A bls0chain public key that has passed the subgroup check. The check is slow, so recent keys are remembered. */
final class BlsKey {
    static final int REMEMBERED = 1024;

    /** By the text that was decoded, least recently used first. */
    private static final Map<String, BlsKey> RECENT = new LinkedHashMap<>(16, 0.75f, true);

    private final ECP2 point;
    private final String compressed;

    private BlsKey(ECP2 point) {
        this.point = point;
        this.compressed = BlsEncoding.encode(point);
    }

    static BlsKey of(String text) {
        BlsKey key = recall(text);
        if (key == null) {
            // Outside the lock, so that a stranger's keys hold nobody up.
            key = new BlsKey(BlsEncoding.decodeKey(text));
            remember(text, key);
        }
        return key;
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

    private static synchronized @Nullable BlsKey recall(String text) {
        return RECENT.get(text);
    }

    private static synchronized void remember(String text, BlsKey key) {
        RECENT.put(text, key);
        if (RECENT.size() > REMEMBERED) {
            RECENT.remove(RECENT.keySet().iterator().next());
        }
    }
}
