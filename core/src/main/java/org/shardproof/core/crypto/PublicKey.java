package org.shardproof.core.crypto;

import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** An Ed25519 public key. */
public record PublicKey(String hex) {
    private static final int BLS_DIGITS = 128;
    private static final int BLS_LONG_FORM_DIGITS = 258;

    public PublicKey {
        if (Hashes.isHex(hex, BLS_DIGITS) || Hashes.isHex(hex, BLS_LONG_FORM_DIGITS)) {
            throw new ShardproofException(
                    ErrorCode.UNSUPPORTED_SIGNATURE_SCHEME, "bls0chain keys are not supported; use an Ed25519 key");
        }
        if (!Hashes.isHex(hex, 2 * Ed25519.PUBLIC_KEY_SIZE)) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "a public key is 64 lower-case hex digits");
        }
    }

    /** The id of the client or node that holds this key. */
    public String id() {
        return Hashes.sha3(Hashes.unhex(hex));
    }

    /** Whether {@code signature} is this key's over the bytes that {@code hexMessage} spells. */
    public boolean verifies(String hexMessage, String signature) {
        if (!Hashes.isHex(signature, 2 * Ed25519.SIGNATURE_SIZE)) {
            return false;
        }
        byte[] message = Hashes.unhex(hexMessage);
        return Ed25519.verify(Hashes.unhex(signature), 0, Hashes.unhex(hex), 0, message, 0, message.length);
    }

    public boolean signed(Signed message) {
        return verifies(message.digest(), message.signature());
    }
}
