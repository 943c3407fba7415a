package org.shardproof.core.erasure;

/**
 * The coefficients that turn some slots into others.
 *
 * <p>The code's matrix is a Vandermonde matrix times the inverse of its top square. That makes slot i the value at i
 * of the one polynomial of degree below d that passes through the data, so Lagrange's formula gives any slot from any
 * d others. It needs no matrix inversion.
 */
final class Interpolation {
    private Interpolation() {}

    /** One row for each target, with a coefficient for each source. No slot may be named twice. */
    static int[][] rows(int[] sources, int[] targets) {
        int[] scales = new int[sources.length];
        for (int column = 0; column < sources.length; column++) {
            scales[column] = distances(sources[column], sources);
        }
        int[][] rows = new int[targets.length][sources.length];
        for (int row = 0; row < targets.length; row++) {
            int all = distances(targets[row], sources);
            for (int column = 0; column < sources.length; column++) {
                rows[row][column] = Galois.divide(all, Galois.multiply(targets[row] ^ sources[column], scales[column]));
            }
        }
        return rows;
    }

    /** The product of the differences between a slot and every source but itself. */
    private static int distances(int slot, int[] sources) {
        int product = 1;
        for (int source : sources) {
            if (source != slot) {
                product = Galois.multiply(product, slot ^ source);
            }
        }
        return product;
    }
}
