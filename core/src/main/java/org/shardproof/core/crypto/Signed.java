package org.shardproof.core.crypto;

/** A message whose signature covers the SHA3-256 of a text made from its fields. */
public interface Signed {
    String signedText();

    String signature();

    default String digest() {
        return Hashes.sha3(signedText());
    }
}
