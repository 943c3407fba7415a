package org.shardproof.core.crypto;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;

import java.math.BigInteger;
import org.apache.milagro.amcl.BN254.BIG;
import org.apache.milagro.amcl.BN254.ECP;
import org.apache.milagro.amcl.BN254.ECP2;
import org.apache.milagro.amcl.BN254.FP2;
import org.apache.milagro.amcl.BN254.PAIR;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.shardproof.core.hash.Hashes;

/**
 * The curve of bls0chain (Fp254BNb, not Ethereum's alt_bn128). Milagro does the group arithmetic and the pairing; the
 * generator and the map from messages to points are herumi's, which Züs uses and Milagro lacks.
 */
final class Bn254 {
    static final int BYTES = 32;
    static final BigInteger P = number("2523648240000001ba344d80000000086121000000000013a700000000000013");
    static final BigInteger R = number("2523648240000001ba344d8000000007ff9f800000000010a10000000000000d");

    private static final int BITS = 254;
    private static final BigInteger THREE = BigInteger.valueOf(3);
    private static final BigInteger ROOT_EXPONENT = P.add(ONE).shiftRight(2);
    private static final BigInteger ROOT_OF_MINUS_3 = root(P.subtract(THREE));
    private static final BigInteger CUBE_ROOT_OF_1 = divide(ROOT_OF_MINUS_3.subtract(ONE), TWO);
    private static final ECP2 GENERATOR = g2(
            number("11ccb44e77ac2c5dc32a6009594dbe331ec85a61290d6bbac8cc7ebb2dceb128"),
            number("0f204a14bbdac4a05be9a25176de827f2e60085668becdd4fc5fa914c9ee0d9a"),
            number("07c13d8487903ee3c1c5ea327a3a52b6cc74796b1760d5ba20ed802624ed19c8"),
            number("008f9642bbaacb73d8c89492528f58932f2de9ac3e80c7b0e41f1a84f1c40182"));

    private Bn254() {}

    /** A copy: Milagro's points are mutable, and even its readers may normalise them in place. */
    static ECP2 generator() {
        return new ECP2(GENERATOR);
    }

    /** Infinity if the coordinates are not on the curve. */
    static ECP2 g2(BigInteger x0, BigInteger x1, BigInteger y0, BigInteger y1) {
        return new ECP2(new FP2(big(x0), big(x1)), new FP2(big(y0), big(y1)));
    }

    /** G1 is the whole curve, but G2 is a small part of the twist, and Milagro's decoding does not check. */
    static boolean isInG2(ECP2 point) {
        return !point.is_infinity() && point.mul(big(R)).is_infinity();
    }

    /** Whether e(signature, generator) = e(hash of the message, key). */
    static boolean pairs(ECP signature, byte[] message, ECP2 key) {
        ECP negated = new ECP(signature);
        negated.neg();
        return PAIR.fexp(PAIR.ate2(generator(), negated, key, hashToG1(message)))
                .isunity();
    }

    /** The Fouque-Tibouchi map. It fails for three values of t, but to reach one is to invert SHA-256. */
    static ECP hashToG1(byte[] message) {
        BigInteger t = mask(Hashes.sha256(message), P);
        BigInteger w = divide(ROOT_OF_MINUS_3.multiply(t), t.pow(2).add(THREE));
        BigInteger x = CUBE_ROOT_OF_1.subtract(t.multiply(w)).mod(P);
        if (!isSquare(ySquared(x))) {
            x = x.add(ONE).negate().mod(P);
            if (!isSquare(ySquared(x))) {
                x = divide(ONE, w.pow(2)).add(ONE).mod(P);
            }
        }
        BigInteger y = root(ySquared(x));
        return new ECP(big(x), big(isSquare(t) ? y : P.subtract(y)));
    }

    /** How herumi turns 32 bytes into a number below the bound: it drops high bits, and does not reduce. */
    static BigInteger mask(byte[] bytes, BigInteger bound) {
        BigInteger low = fromLittleEndian(bytes).mod(ONE.shiftLeft(BITS));
        return low.compareTo(bound) < 0 ? low : low.clearBit(BITS - 1);
    }

    static BigInteger fromLittleEndian(byte[] bytes) {
        return new BigInteger(1, Arrays.reverse(bytes));
    }

    static String littleEndianHex(BigInteger value) {
        return Hashes.hex(Arrays.reverse(BigIntegers.asUnsignedByteArray(BYTES, value)));
    }

    static BIG big(BigInteger value) {
        return BIG.fromBytes(BigIntegers.asUnsignedByteArray(BYTES, value));
    }

    /** Reduced, because Milagro reduces lazily. */
    static BigInteger coordinate(BIG value) {
        byte[] bytes = new byte[BYTES];
        value.toBytes(bytes);
        return new BigInteger(1, bytes).mod(P);
    }

    static BigInteger number(String hex) {
        return new BigInteger(hex, 16);
    }

    private static BigInteger ySquared(BigInteger x) {
        return x.pow(3).add(TWO).mod(P);
    }

    private static BigInteger root(BigInteger value) {
        return value.modPow(ROOT_EXPONENT, P);
    }

    private static boolean isSquare(BigInteger value) {
        return root(value).pow(2).mod(P).equals(value);
    }

    private static BigInteger divide(BigInteger dividend, BigInteger divisor) {
        return dividend.multiply(divisor.modInverse(P)).mod(P);
    }
}
