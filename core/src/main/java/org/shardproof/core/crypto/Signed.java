package org.shardproof.core.crypto;

import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** A message whose signature covers the SHA3-256 of a text made from its fields. */
public interface Signed {
    String signedText();

    String signature();

    default Hash digest() {
        return Hashes.sha3(signedText());
    }
}
