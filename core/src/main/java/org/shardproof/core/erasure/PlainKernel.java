package org.shardproof.core.erasure;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;

/**
 * Horner's rule on eight bytes at a time, without the Vector API: from the coefficients' top bit down, double the sum
 * and add each input whose coefficient has that bit. It works on copies, because C2 vectorises only tiny loops over
 * arrays that share an index.
 */
final class PlainKernel implements Kernel {
    private static final int TILE_WORDS = 256;
    private static final long TOP_BITS = 0x8080808080808080L;
    private static final long REDUCTIONS = 0x0101010101010101L * Galois.REDUCTION;

    @Override
    public void multiply(int[][] rows, byte[][] inputs, byte[][] outputs, int offset, int length) {
        int words = length / Long.BYTES;
        LongBuffer[] from = asWords(inputs, offset, length);
        LongBuffer[] to = asWords(outputs, offset, length);
        long[] sum = new long[Math.min(words, TILE_WORDS)];
        long[][] tiles = new long[inputs.length][sum.length];
        for (int at = 0; at < words; at += TILE_WORDS) {
            int count = Math.min(TILE_WORDS, words - at);
            for (int column = 0; column < from.length; column++) {
                from[column].get(tiles[column], 0, count);
            }
            for (int row = 0; row < rows.length; row++) {
                combine(rows[row], tiles, sum);
                to[row].put(sum, 0, count);
            }
        }
        for (int at = offset + words * Long.BYTES; at < offset + length; at++) {
            for (int row = 0; row < rows.length; row++) {
                outputs[row][at] = combineByte(rows[row], inputs, at);
            }
        }
    }

    private static LongBuffer[] asWords(byte[][] shards, int offset, int length) {
        LongBuffer[] views = new LongBuffer[shards.length];
        for (int i = 0; i < shards.length; i++) {
            views[i] = ByteBuffer.wrap(shards[i], offset, length)
                    .order(ByteOrder.nativeOrder())
                    .asLongBuffer();
        }
        return views;
    }

    private static void combine(int[] row, long[][] tiles, long[] sum) {
        Arrays.fill(sum, 0);
        boolean started = false;
        for (int bit = 0x80; bit > 0; bit >>= 1) {
            if (started) {
                twice(sum);
            }
            for (int column = 0; column < row.length; column++) {
                if ((row[column] & bit) != 0) {
                    add(sum, tiles[column]);
                    started = true;
                }
            }
        }
    }

    private static void twice(long[] sum) {
        for (int i = 0; i < sum.length; i++) {
            long top = sum[i] & TOP_BITS;
            // The subtraction turns each 0x80 into 0x7F, a mask for the bytes that overflow.
            sum[i] = ((sum[i] ^ top) << 1) ^ ((top - (top >>> 7)) & REDUCTIONS);
        }
    }

    private static void add(long[] sum, long[] tile) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] ^= tile[i];
        }
    }

    private static byte combineByte(int[] row, byte[][] inputs, int at) {
        int sum = 0;
        for (int column = 0; column < row.length; column++) {
            sum ^= Galois.multiply(row[column], inputs[column][at] & 0xFF);
        }
        return (byte) sum;
    }
}
