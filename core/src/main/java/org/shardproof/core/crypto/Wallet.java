package org.shardproof.core.crypto;

import java.security.SecureRandom;
import java.util.random.RandomGenerator;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** A key pair of either scheme: the identity of an owner or a node. Threads may share it. */
public final class Wallet {
    private static final int ENTROPY_BYTES = 32;

    private final SigningKey signingKey;
    private final String phrase;
    private final PublicKey publicKey;
    private final String id;

    Wallet(SigningKey signingKey, String phrase) {
        this.signingKey = signingKey;
        this.phrase = phrase;
        this.publicKey = signingKey.publicKey();
        this.id = publicKey.id();
    }

    /** An Ed25519 wallet without a phrase. Outside tests, pass a {@link SecureRandom}. */
    public static Wallet generate(RandomGenerator random) {
        return new Wallet(new Ed25519SigningKey(entropy(random)), "");
    }

    /** A wallet with a phrase of 24 words, as Züs makes one. Outside tests, pass a {@link SecureRandom}. */
    public static Wallet generate(Scheme scheme, RandomGenerator random) {
        return derive(RecoveryPhrase.of(entropy(random)), scheme);
    }

    /** Derives the Ed25519 key that Züs derives from a BIP-39 phrase. */
    public static Wallet fromMnemonic(String mnemonic) {
        return fromMnemonic(mnemonic, Scheme.ED25519);
    }

    /** Derives the key that Züs derives from a BIP-39 phrase. Case, spacing, signs and numbering do not matter; the checksum does. */
    public static Wallet fromMnemonic(String phrase, Scheme scheme) {
        return derive(RecoveryPhrase.parse(phrase), scheme);
    }

    public String id() {
        return id;
    }

    public PublicKey publicKey() {
        return publicKey;
    }

    /** Signs the bytes that {@code hexMessage} spells. */
    public String sign(String hexMessage) {
        return signingKey.sign(Hashes.unhex(hexMessage));
    }

    public String sign(Hash digest) {
        return sign(digest.hex());
    }

    /** A 32-byte secret that follows from the private key, and tells nothing of it or of the secret for another purpose. */
    public byte[] secretFor(String purpose) {
        return Hashes.deriveKey(Hashes.unhex(signingKey.hex()), purpose);
    }

    /** A wallet with a phrase, which follows from {@link #secretFor} that purpose. */
    public Wallet derivedFor(String purpose) {
        return derive(RecoveryPhrase.of(secretFor(purpose)), Scheme.ED25519);
    }

    String privateKey() {
        return signingKey.hex();
    }

    /** The recovery phrase, or empty if the wallet has none that gives its key. */
    public String phrase() {
        try {
            Wallet recovered = fromMnemonic(phrase, publicKey.scheme());
            return recovered.id.equals(id) ? recovered.phrase : "";
        } catch (ShardproofException notAPhrase) {
            return "";
        }
    }

    /** As its file has it. Züs also derives keys with a passphrase that the file does not hold. */
    String uncheckedPhrase() {
        return phrase;
    }

    @Override
    public String toString() {
        return "Wallet " + id;
    }

    private static Wallet derive(RecoveryPhrase phrase, Scheme scheme) {
        SigningKey signingKey =
                switch (scheme) {
                    case ED25519 -> new Ed25519SigningKey(phrase.seed("0chain-client-ed25519-key"));
                    case BLS0CHAIN -> BlsSigningKey.fromSeed(phrase.seed("0chain-client-split-key"));
                };
        return new Wallet(signingKey, phrase.text());
    }

    private static byte[] entropy(RandomGenerator random) {
        byte[] bytes = new byte[ENTROPY_BYTES];
        random.nextBytes(bytes);
        return bytes;
    }
}
