package org.shardproof.core.crypto;

import static org.shardproof.core.crypto.Bn254.big;
import static org.shardproof.core.crypto.Bn254.coordinate;

import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.milagro.amcl.BN254.ECP;
import org.apache.milagro.amcl.BN254.ECP2;
import org.apache.milagro.amcl.BN254.FP2;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/**
 * bls0chain keys and signatures as text. The compressed form is x in little-endian, with the top bit set when y is
 * odd. The long forms, which are only read, give both coordinates in big-endian.
 */
final class BlsEncoding {
    private static final int DIGITS = 2 * Bn254.BYTES;
    private static final int KEY_DIGITS = 2 * DIGITS;
    private static final String LONG_KEY_PREFIX = "04";
    private static final int LONG_KEY_DIGITS = LONG_KEY_PREFIX.length() + 4 * DIGITS;
    private static final int ODD_BIT = 8 * Bn254.BYTES - 1;
    private static final Pattern LONG_SIGNATURE = Pattern.compile("\\(([0-9a-f]{1,64}),([0-9a-f]{1,64})\\)");

    private BlsEncoding() {}

    static boolean looksLikeKey(String text) {
        return Hashes.isHex(text, KEY_DIGITS) || Hashes.isHex(text, LONG_KEY_DIGITS);
    }

    static String encode(ECP signature) {
        return withParity(coordinate(signature.getX()), coordinate(signature.getY()));
    }

    static String encode(ECP2 key) {
        FP2 x = key.getX();
        return Bn254.littleEndianHex(coordinate(x.getA()))
                + withParity(coordinate(x.getB()), coordinate(key.getY().getA()));
    }

    /** Empty unless the text spells a point of G1 other than infinity. */
    static Optional<ECP> decodeSignature(String text) {
        Matcher pair = LONG_SIGNATURE.matcher(text);
        // Milagro answers coordinates that are off the curve with infinity.
        ECP point = new ECP();
        if (pair.matches()) {
            BigInteger x = Bn254.number(pair.group(1));
            BigInteger y = Bn254.number(pair.group(2));
            if (isReduced(x) && isReduced(y)) {
                point = new ECP(big(x), big(y));
            }
        } else if (Hashes.isHex(text, DIGITS)) {
            BigInteger packed = littleEndian(text);
            BigInteger x = packed.clearBit(ODD_BIT);
            if (isReduced(x)) {
                point = new ECP(big(x), packed.testBit(ODD_BIT) ? 1 : 0);
            }
        }
        return point.is_infinity() ? Optional.empty() : Optional.of(point);
    }

    /** Takes a text that {@link #looksLikeKey}, and refuses it unless it spells a point of G2 other than infinity. */
    static ECP2 decodeKey(String text) {
        ECP2 point = text.length() == KEY_DIGITS ? compressedKey(text) : longKey(text);
        refuseUnless(!point.is_infinity(), "is not a point on the curve");
        refuseUnless(Bn254.isInG2(point), "is outside the G2 subgroup");
        return point;
    }

    private static ECP2 compressedKey(String text) {
        refuseUnless(!text.equals("0".repeat(KEY_DIGITS)), "is the point at infinity");
        BigInteger x0 = reduced(littleEndian(text.substring(0, DIGITS)));
        BigInteger packed = littleEndian(text.substring(DIGITS));
        ECP2 point = new ECP2(new FP2(big(x0), big(reduced(packed.clearBit(ODD_BIT)))));
        if (coordinate(point.getY().getA()).testBit(0) != packed.testBit(ODD_BIT)) {
            point.neg();
        }
        return point;
    }

    /** The order is x1, x0, y1, y0. */
    private static ECP2 longKey(String text) {
        refuseUnless(text.startsWith(LONG_KEY_PREFIX), "is in the long form but does not start with 04");
        return Bn254.g2(longPart(text, 1), longPart(text, 0), longPart(text, 3), longPart(text, 2));
    }

    private static BigInteger longPart(String text, int index) {
        int start = LONG_KEY_PREFIX.length() + index * DIGITS;
        return reduced(Bn254.number(text.substring(start, start + DIGITS)));
    }

    private static String withParity(BigInteger x, BigInteger y) {
        return Bn254.littleEndianHex(y.testBit(0) ? x.setBit(ODD_BIT) : x);
    }

    private static BigInteger littleEndian(String hex) {
        return Bn254.fromLittleEndian(Hashes.unhex(hex));
    }

    /** Milagro would take x + p for x, and one key would have several ids. */
    private static BigInteger reduced(BigInteger value) {
        refuseUnless(isReduced(value), "has a coordinate that is not below the field's modulus");
        return value;
    }

    private static boolean isReduced(BigInteger value) {
        return value.compareTo(Bn254.P) < 0;
    }

    private static void refuseUnless(boolean condition, String fault) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, "the bls0chain public key " + fault);
    }
}
