package org.shardproof.core.erasure;

/** Arithmetic on the elements 0 to 255 of GF(2^8) with the polynomial 0x11D. Addition is XOR. */
final class Galois {
    /** What doubling adds when the top bit falls off. */
    static final int REDUCTION = 0x1D;

    private static final int ORDER = 255;
    private static final int[] LOG = new int[ORDER + 1];
    // Two periods long, so that a sum of logarithms needs no modulo.
    private static final int[] EXP = new int[2 * ORDER];

    static {
        int element = 1;
        for (int log = 0; log < ORDER; log++) {
            LOG[element] = log;
            EXP[log] = element;
            EXP[log + ORDER] = element;
            element = ((element << 1) & 0xFF) ^ (element < 0x80 ? 0 : REDUCTION);
        }
    }

    private Galois() {}

    static int multiply(int a, int b) {
        return a == 0 || b == 0 ? 0 : EXP[LOG[a] + LOG[b]];
    }

    /** The divisor must not be zero. */
    static int divide(int a, int divisor) {
        return a == 0 ? 0 : EXP[LOG[a] + ORDER - LOG[divisor]];
    }
}
