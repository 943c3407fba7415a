package org.shardproof.core.hash;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA3Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** SHA3-256 for ids and signed texts, SHA-256 for data, and the hex they travel in. */
public final class Hashes {
    public static final int BYTES = 32;

    private static final HexFormat HEX = HexFormat.of();
    private static final int[] NOT_HEX = IntStream.range(0, 128)
            .map(c -> "0123456789abcdef".indexOf(c) < 0 ? 1 : 0)
            .toArray();

    private Hashes() {}

    /** SHA3-256 as hex. Bouncy Castle's is faster than JDK 17's. */
    public static Hash sha3(byte[] bytes) {
        SHA3Digest digest = new SHA3Digest(256);
        digest.update(bytes, 0, bytes.length);
        byte[] hash = new byte[BYTES];
        digest.doFinal(hash, 0);
        return new Hash(hex(hash));
    }

    public static Hash sha3(String text) {
        return sha3(text.getBytes(UTF_8));
    }

    /** Joins values with colons, as every signed or hashed text is made. */
    public static String join(Object... values) {
        StringJoiner text = new StringJoiner(":");
        for (Object value : values) {
            text.add(String.valueOf(value));
        }
        return text.toString();
    }

    /** The hash of what a digest has taken in, which can then go on. */
    public static byte[] soFar(MessageDigest digest) {
        try {
            return ((MessageDigest) digest.clone()).digest();
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException("the JDK's digests can be copied", e);
        }
    }

    public static MessageDigest newSha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** SHA-256 of the parts, one after another. */
    public static byte[] sha256(byte[]... parts) {
        MessageDigest digest = newSha256();
        for (byte[] part : parts) {
            digest.update(part);
        }
        return digest.digest();
    }

    /** HKDF-SHA256, without a salt. */
    public static byte[] deriveKey(byte[] secret, String purpose) {
        HKDFBytesGenerator generator = new HKDFBytesGenerator(new SHA256Digest());
        generator.init(new HKDFParameters(secret, null, purpose.getBytes(UTF_8)));
        byte[] key = new byte[BYTES];
        generator.generateBytes(key, 0, BYTES);
        return key;
    }

    public static String hex(byte[] bytes) {
        return HEX.formatHex(bytes);
    }

    public static byte[] unhex(String hex) {
        try {
            return HEX.parseHex(hex);
        } catch (IllegalArgumentException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "a hash, key or signature is not hex", e);
        }
    }

    /** Whether the text is a 256-bit hash in its one spelling: 64 lower-case hex digits. */
    public static boolean isHash(String text) {
        return isHex(text, 2 * BYTES);
    }

    public static boolean isHex(String text, int digits) {
        if (text.length() != digits) {
            return false;
        }
        // Without a branch for each digit, which no processor could predict.
        int flaws = 0;
        for (int i = 0; i < digits; i++) {
            char c = text.charAt(i);
            flaws |= (c >> 7) | NOT_HEX[c & 0x7F];
        }
        return flaws == 0;
    }
}
