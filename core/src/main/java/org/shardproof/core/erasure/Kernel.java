package org.shardproof.core.erasure;

/** A way to multiply shards by a matrix. Implementations are thread-safe and give the same bytes. */
interface Kernel {
    /** Over the range, sets each output to the sum of the inputs times that output's row of coefficients. */
    void multiply(int[][] rows, byte[][] inputs, byte[][] outputs, int offset, int length);
}
