package org.shardproof.core.crypto;

/** A private key. Neither kind is a record, whose {@code toString} would print it. */
sealed interface SigningKey permits Ed25519SigningKey, BlsSigningKey {
    PublicKey publicKey();

    String sign(byte[] message);

    /** The {@code private_key} of a wallet file. */
    String hex();
}
