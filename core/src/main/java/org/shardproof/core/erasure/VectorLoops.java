package org.shardproof.core.erasure;

import static org.shardproof.core.erasure.HornerCompiler.BLOCK_COLUMNS;
import static org.shardproof.core.erasure.HornerCompiler.BLOCK_ROWS;

import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.Limits;

/** The vector kernel for one matrix: a generated loop for each block of it. Very slow until C2 has compiled them. */
final class VectorLoops {
    // Blocks take turns on a tile while it is in the cache.
    private static final int TILE_BYTES = 4096;
    private static final Kernel TAIL = new PlainKernel();

    private final int[][] rows;
    private final List<MethodHandle> loops = new ArrayList<>();

    VectorLoops(int[][] rows) {
        this.rows = rows;
        int columns = rows[0].length;
        for (int row = 0; row < rows.length; row += BLOCK_ROWS) {
            for (int column = 0; column < columns; column += BLOCK_COLUMNS) {
                loops.add(HornerCompiler.compile(rows, row, column));
            }
        }
    }

    static long blocks(int[][] rows) {
        return Limits.ceilDiv(rows.length, BLOCK_ROWS) * Limits.ceilDiv(rows[0].length, BLOCK_COLUMNS);
    }

    void multiply(byte[][] inputs, byte[][] outputs, int offset, int length) {
        int tail = length % HornerCompiler.VECTOR_BYTES;
        int end = offset + length - tail;
        // A single block has nobody to take turns with, and memory is fetched ahead best for a loop that does not stop.
        int tile = loops.size() == 1 ? length : TILE_BYTES;
        int at = offset;
        while (at < end) {
            int tileEnd = at + Math.min(tile, end - at);
            for (MethodHandle loop : loops) {
                run(loop, inputs, outputs, at, tileEnd);
            }
            at = tileEnd;
        }
        if (tail > 0) {
            TAIL.multiply(rows, inputs, outputs, end, tail);
        }
    }

    private static int run(MethodHandle loop, byte[][] inputs, byte[][] outputs, int at, int end) {
        try {
            return (int) loop.invokeExact(inputs, outputs, at, end);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException("a generated loop throws no checked exception", e);
        }
    }
}
