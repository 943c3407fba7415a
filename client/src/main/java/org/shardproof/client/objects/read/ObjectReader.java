package org.shardproof.client.objects.read;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.ObjectRecord;

/** Turns a file's data shards back into its bytes. */
public final class ObjectReader {
    /** Takes the next bytes of a file. */
    public interface Sink {
        void accept(byte[] bytes, int offset, int length) throws IOException;
    }

    private final Layout layout;
    private final ShardReader shards;

    public ObjectReader(Layout layout, ShardReader shards) {
        this.layout = layout;
        this.shards = shards;
    }

    /** The bytes of a file that one block of each data shard holds. */
    public long segmentBytes() {
        return (long) layout.data() * Limits.BLOCK_BYTES;
    }

    public boolean mayDoBetterLater() {
        return shards.sawOutage();
    }

    /** Reads from byte {@code from} up to {@code to}, fetching only the segments that they lie in. */
    public void read(ObjectRecord file, long from, long to, Sink sink) throws IOException {
        if (from >= to) {
            return;
        }
        long firstBlock = from / segmentBytes();
        AtomicLong position = new AtomicLong(firstBlock * segmentBytes());
        int[] data = IntStream.range(0, layout.data()).toArray();
        shards.read(file, data, firstBlock, Limits.ceilDiv(to, segmentBytes()), (window, length) -> {
            for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
                int piece = Math.min(Limits.BLOCK_BYTES, length - at);
                for (int slot : data) {
                    long start = position.getAndAdd(piece);
                    long first = Math.max(from, start);
                    long end = Math.min(to, start + piece);
                    if (first < end) {
                        sink.accept(window[slot], at + (int) (first - start), (int) (end - first));
                    }
                }
            }
        });
    }
}
