package org.shardproof.core.crypto;

import java.util.Optional;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/**
 * A public key, whose length tells its scheme. A bls0chain key is checked on construction, and {@code hex} is its
 * compressed form whichever form it came in, so compare keys and not the texts that they were read from.
 */
public record PublicKey(String hex) {
    private static final int ED25519_DIGITS = 2 * Ed25519.PUBLIC_KEY_SIZE;

    public PublicKey {
        if (BlsEncoding.looksLikeKey(hex)) {
            hex = BlsPublicKey.of(hex).compressed();
        } else if (!Hashes.isHex(hex, ED25519_DIGITS)) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "a public key is 64 lower-case hex digits for ed25519, and 128 or 258 for bls0chain");
        }
    }

    /** Empty where the constructor would refuse: for checks that answer a bad key with "no". */
    public static Optional<PublicKey> parse(String hex) {
        try {
            return Optional.of(new PublicKey(hex));
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    public Scheme scheme() {
        return hex.length() == ED25519_DIGITS ? Scheme.ED25519 : Scheme.BLS0CHAIN;
    }

    /** The id of the client or node that holds this key. */
    public String id() {
        return Hashes.sha3(Hashes.unhex(hex)).hex();
    }

    /**
     * Whether {@code signature} is this key's over the bytes that {@code hexMessage} spells. Anyone can respell a
     * bls0chain signature, so recognise a repeated message by its digest, never by its signature.
     */
    public boolean verifies(String hexMessage, String signature) {
        return switch (scheme()) {
            case ED25519 -> verifiesEd25519(hexMessage, signature);
            case BLS0CHAIN -> BlsPublicKey.of(hex).verifies(Hashes.unhex(hexMessage), signature);
        };
    }

    public boolean verifies(Hash digest, String signature) {
        return verifies(digest.hex(), signature);
    }

    public boolean signed(Signed message) {
        return verifies(message.digest(), message.signature());
    }

    private boolean verifiesEd25519(String hexMessage, String signature) {
        if (!Hashes.isHex(signature, 2 * Ed25519.SIGNATURE_SIZE)) {
            return false;
        }
        byte[] message = Hashes.unhex(hexMessage);
        return Ed25519.verify(Hashes.unhex(signature), 0, Hashes.unhex(hex), 0, message, 0, message.length);
    }
}
