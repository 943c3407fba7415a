package org.shardproof.client.volume.pack;

import org.shardproof.client.objects.LruCache;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;

/** What has been read of one volume's packs, and verified. A pack never changes, so any number of operations can share this. */
public final class BlobCache {
    private static final int SEGMENT_BYTES = 12 << 20;
    private static final int NODE_BYTES = 16 << 20;
    /** What an item of a parsed node takes beyond its bytes. */
    private static final int ITEM_BYTES = 100;

    /** A recode keeps the packs, but changes the size of their segments. */
    record Segment(ObjectId pack, long size, long index) {}

    private final LruCache<Segment, byte[]> segments = new LruCache<>(SEGMENT_BYTES, bytes -> bytes.length);
    private final LruCache<Bytes, Node> nodes = new LruCache<>(
            NODE_BYTES,
            node -> node.items().stream()
                    .mapToLong(item -> ITEM_BYTES + item.encodedBytes())
                    .sum());

    LruCache<Segment, byte[]> segments() {
        return segments;
    }

    /** By their keys. */
    LruCache<Bytes, Node> nodes() {
        return nodes;
    }
}
