package org.shardproof.client.objects.read;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.shardproof.client.cipher.FileCipher;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.ObjectRecord;

/** Turns an object's data shards back into its bytes, and decrypts them if asked. */
public final class ObjectReader {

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

    /** Whether a slot has failed in a way that may pass, so that a later try could read more. */
    public boolean sawOutage() {
        return shards.sawOutage();
    }

    /** Reads the plaintext from byte {@code from} up to {@code to}. */
    public void read(Plaintext file, long from, long to, ByteSink sink) throws IOException {
        ObjectRecord record = file.record();
        FileCipher cipher = file.cipher();
        if (cipher == null) {
            read(record, from, to, sink);
        } else if (from < to) {
            read(
                    record,
                    from / EncryptedSize.PLAIN_BYTES * Limits.BLOCK_BYTES,
                    Math.min(record.actualFileSize(), EncryptedSize.count(to) * Limits.BLOCK_BYTES),
                    cipher.decrypting(record.path(), from, to, sink));
        }
    }

    /** Reads the stored bytes from {@code from} up to {@code to}, fetching only the segments that they lie in. */
    public void read(ObjectRecord file, long from, long to, ByteSink sink) throws IOException {
        if (from < to) {
            shards.read(
                    file,
                    dataSlots(),
                    from / segmentBytes(),
                    Limits.ceilDiv(to, segmentBytes()),
                    joining(from, to, sink));
        }
    }

    /** The same in as few requests as can be. The caller keeps the range to what fits in memory. */
    public void readAtOnce(ObjectRecord file, long from, long to, ByteSink sink) throws IOException {
        shards.readAtOnce(
                file, dataSlots(), from / segmentBytes(), Limits.ceilDiv(to, segmentBytes()), joining(from, to, sink));
    }

    private int[] dataSlots() {
        return IntStream.range(0, layout.data()).toArray();
    }

    private ShardReader.Sink joining(long from, long to, ByteSink sink) {
        AtomicLong position = new AtomicLong(from - from % segmentBytes());
        return (window, length) -> {
            for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
                int piece = Math.min(Limits.BLOCK_BYTES, length - at);
                for (int slot = 0; slot < layout.data(); slot++) {
                    long start = position.getAndAdd(piece);
                    long first = Math.max(from, start);
                    long end = Math.min(to, start + piece);
                    if (first < end) {
                        sink.accept(window[slot], at + (int) (first - start), (int) (end - first));
                    }
                }
            }
        };
    }
}
