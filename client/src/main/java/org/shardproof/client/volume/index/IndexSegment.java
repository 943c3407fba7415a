package org.shardproof.client.volume.index;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;

/**
 * A sorted row of entries that never changes. Each has a tag to search by, an address, and a check of that address under the
 * chunk's own key. So a damaged entry matches nothing, and the cache holds no key.
 *
 * @param file its name in the cache's folder, or empty while it is only in memory
 */
record IndexSegment(ByteBuffer entries, String file) {
    private static final int CHECK_BYTES = 14;
    static final int ENTRY_BYTES = Long.BYTES + Address.BYTES + CHECK_BYTES;

    static IndexSegment of(List<PackItem> chunks) {
        List<ByteBuffer> sorted = chunks.stream()
                .map(IndexSegment::entry)
                .sorted(Comparator.comparingLong(entry -> entry.getLong(0)))
                .toList();
        ByteBuffer all = ByteBuffer.allocate(sorted.size() * ENTRY_BYTES);
        sorted.forEach(entry -> all.put(entry.clear()));
        return new IndexSegment(all, "");
    }

    static long tag(Bytes key) {
        return ByteBuffer.wrap(Hashes.sha256(key.array())).getLong();
    }

    int count() {
        return entries.capacity() / ENTRY_BYTES;
    }

    void find(long tag, Bytes key, Collection<Address> found) {
        int low = 0;
        for (int high = count(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (tagAt(middle) < tag) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        for (int at = low; at < count() && tagAt(at) == tag; at++) {
            byte[] address = new byte[Address.BYTES];
            byte[] check = new byte[CHECK_BYTES];
            entries.get(at * ENTRY_BYTES + Long.BYTES, address)
                    .get(at * ENTRY_BYTES + Long.BYTES + Address.BYTES, check);
            if (Arrays.equals(check, check(key, address))) {
                found.add(Decoder.whole(new Bytes(address), Address::decode));
            }
        }
    }

    /** Writes the entries of both, in order. */
    void mergeWith(IndexSegment other, ByteSink out) throws IOException {
        byte[] entry = new byte[ENTRY_BYTES];
        int mine = 0;
        int theirs = 0;
        while (mine < count() || theirs < other.count()) {
            if (theirs == other.count() || (mine < count() && tagAt(mine) <= other.tagAt(theirs))) {
                entries.get(mine++ * ENTRY_BYTES, entry);
            } else {
                other.entries.get(theirs++ * ENTRY_BYTES, entry);
            }
            out.accept(entry, 0, ENTRY_BYTES);
        }
    }

    private long tagAt(int index) {
        return entries.getLong(index * ENTRY_BYTES);
    }

    private static ByteBuffer entry(PackItem chunk) {
        Encoder out = new Encoder();
        chunk.origin().encode(out);
        byte[] address = out.finish().array();
        return ByteBuffer.allocate(ENTRY_BYTES)
                .putLong(tag(chunk.key()))
                .put(address)
                .put(check(chunk.key(), address));
    }

    private static byte[] check(Bytes key, byte[] address) {
        return Arrays.copyOf(Seal.mac(key.array(), address), CHECK_BYTES);
    }
}
