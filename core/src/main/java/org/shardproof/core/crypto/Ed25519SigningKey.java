package org.shardproof.core.crypto;

import java.util.List;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** An Ed25519 private key. Züs stores the seed followed by the public key. */
final class Ed25519SigningKey implements SigningKey {
    private static final int SEED_DIGITS = 2 * Ed25519.SECRET_KEY_SIZE;

    private final byte[] seed;
    private final byte[] publicBytes = new byte[Ed25519.PUBLIC_KEY_SIZE];

    Ed25519SigningKey(byte[] seed) {
        this.seed = seed.clone();
        Ed25519.generatePublicKey(seed, 0, publicBytes, 0);
    }

    static Ed25519SigningKey parse(List<String> keys) {
        ShardproofException.require(
                keys.size() == 1 && Hashes.isHex(keys.get(0), 2 * SEED_DIGITS),
                ErrorCode.INVALID_PARAMETERS,
                "keys must hold one private_key of 128 hex digits");
        return new Ed25519SigningKey(Hashes.unhex(keys.get(0).substring(0, SEED_DIGITS)));
    }

    @Override
    public PublicKey publicKey() {
        return new PublicKey(Hashes.hex(publicBytes));
    }

    @Override
    public String sign(byte[] message) {
        byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
        Ed25519.sign(seed, 0, publicBytes, 0, message, 0, message.length, signature, 0);
        return Hashes.hex(signature);
    }

    @Override
    public String hex() {
        return Hashes.hex(seed) + Hashes.hex(publicBytes);
    }
}
