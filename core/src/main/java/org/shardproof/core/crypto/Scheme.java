package org.shardproof.core.crypto;

import java.util.Arrays;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The two signature schemes of Züs. */
public enum Scheme {
    ED25519,
    BLS0CHAIN;

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Scheme fromWire(String name) {
        return Arrays.stream(values())
                .filter(scheme -> scheme.wire().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.UNSUPPORTED_SIGNATURE_SCHEME, "the signature scheme is ed25519 or bls0chain"));
    }
}
