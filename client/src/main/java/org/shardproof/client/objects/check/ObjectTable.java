package org.shardproof.client.objects.check;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.security.SecureRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.objects.RecordSpool;
import org.shardproof.core.io.DurableFiles;

/** A few numbers for each object, which are 0 at first. A large table lies in a temporary file, so that the heap does not grow. */
final class ObjectTable {
    private static final int HEAP_BYTES = 4 << 20;
    private static final int KEY_BYTES = 2 * Long.BYTES;

    /** Each table has its own order. Keys that came in the order of a larger one would otherwise crowd into a few rows. */
    private final long multiplier = new SecureRandom().nextLong() | 1;

    private final int rowBytes;
    private ByteBuffer rows;
    private int size;

    ObjectTable(int columns) {
        rowBytes = KEY_BYTES + columns * Long.BYTES;
        rows = ByteBuffer.allocate(64 * rowBytes);
    }

    long get(ObjectKey key, int column) {
        return rows.getLong(rowOf(key) + KEY_BYTES + column * Long.BYTES);
    }

    void set(ObjectKey key, int column, long value) {
        int row = rowOf(key);
        if (isFree(rows, row)) {
            if (++size > rows.capacity() / rowBytes / 4 * 3) {
                grow();
                row = rowOf(key);
            }
            rows.putLong(row, key.high()).putLong(row + Long.BYTES, key.low());
        }
        rows.putLong(row + KEY_BYTES + column * Long.BYTES, value);
    }

    /** No key may be added meanwhile. */
    Stream<ObjectKey> keys() {
        return IntStream.range(0, rows.capacity() / rowBytes)
                .map(index -> index * rowBytes)
                .filter(row -> !isFree(rows, row))
                .mapToObj(row -> keyAt(rows, row));
    }

    /** The key's row, or the free one that it would take. */
    private int rowOf(ObjectKey key) {
        int row = Math.floorMod((key.high() * multiplier) >>> Integer.SIZE, rows.capacity() / rowBytes) * rowBytes;
        while (!isFree(rows, row) && !keyAt(rows, row).equals(key)) {
            row = (row + rowBytes) % rows.capacity();
        }
        return row;
    }

    private void grow() {
        ByteBuffer old = rows;
        rows = allocate(Math.multiplyExact(2, old.capacity()));
        for (int row = 0; row < old.capacity(); row += rowBytes) {
            if (!isFree(old, row)) {
                rows.put(rowOf(keyAt(old, row)), old, row, rowBytes);
            }
        }
    }

    private static boolean isFree(ByteBuffer table, int row) {
        return table.getLong(row) == 0 && table.getLong(row + Long.BYTES) == 0;
    }

    private static ObjectKey keyAt(ByteBuffer table, int row) {
        return new ObjectKey(table.getLong(row), table.getLong(row + Long.BYTES));
    }

    private static ByteBuffer allocate(int bytes) {
        if (bytes <= HEAP_BYTES) {
            return ByteBuffer.allocate(bytes);
        }
        try (FileChannel file = RecordSpool.temporaryFile()) {
            // A full disk must show here, since a write to mapped memory cannot report it.
            for (long at = 0; at < bytes; at += DurableFiles.SLICE_BYTES) {
                DurableFiles.writeFully(file, ByteBuffer.allocate(DurableFiles.SLICE_BYTES), at);
            }
            return file.map(FileChannel.MapMode.READ_WRITE, 0, bytes);
        } catch (IOException e) {
            throw RecordSpool.cannotKeep(e);
        }
    }
}
