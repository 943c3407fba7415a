package org.shardproof.core.crypto;

/** A private key. Neither kind is a record, whose {@code toString} would print it. */
sealed interface Secret permits Ed25519Secret, BlsSecret {
    PublicKey publicKey();

    String sign(byte[] message);

    /** The {@code private_key} of a wallet file. */
    String hex();
}
