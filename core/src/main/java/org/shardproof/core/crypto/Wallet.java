package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** An Ed25519 key pair: the identity of an owner or a node. */
public final class Wallet {
    private static final String PASSPHRASE = "0chain-client-ed25519-key";
    private static final int BIP39_ITERATIONS = 2048;

    private final byte[] seed;
    private final byte[] publicBytes = new byte[Ed25519.PUBLIC_KEY_SIZE];
    private final PublicKey publicKey;
    private final String id;

    Wallet(byte[] seed) {
        this.seed = seed.clone();
        Ed25519.generatePublicKey(seed, 0, publicBytes, 0);
        this.publicKey = new PublicKey(Hashes.hex(publicBytes));
        this.id = publicKey.id();
    }

    /** Outside tests, pass a {@link SecureRandom}. */
    public static Wallet generate(RandomGenerator random) {
        byte[] seed = new byte[Ed25519.SECRET_KEY_SIZE];
        random.nextBytes(seed);
        return new Wallet(seed);
    }

    /** Derives the key that Züs derives from a BIP-39 phrase. */
    public static Wallet fromMnemonic(String mnemonic) {
        String words =
                Normalizer.normalize(mnemonic, Normalizer.Form.NFKD).strip().replaceAll("\\s+", " ");
        PKCS5S2ParametersGenerator pbkdf2 = new PKCS5S2ParametersGenerator(new SHA512Digest());
        pbkdf2.init(words.getBytes(UTF_8), ("mnemonic" + PASSPHRASE).getBytes(UTF_8), BIP39_ITERATIONS);
        return new Wallet(((KeyParameter) pbkdf2.generateDerivedParameters(8 * Ed25519.SECRET_KEY_SIZE)).getKey());
    }

    public String id() {
        return id;
    }

    public PublicKey publicKey() {
        return publicKey;
    }

    /** Signs the bytes that {@code hexMessage} spells. */
    public String sign(String hexMessage) {
        byte[] message = Hashes.unhex(hexMessage);
        byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
        Ed25519.sign(seed, 0, publicBytes, 0, message, 0, message.length, signature, 0);
        return Hashes.hex(signature);
    }

    String privateKey() {
        return Hashes.hex(seed) + publicKey.hex();
    }

    @Override
    public String toString() {
        return "Wallet " + id;
    }
}
