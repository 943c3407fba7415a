package org.shardproof.client.volume.prune;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.core.tree.EncryptedSize;

/** The blobs that some versions need, as one bit each, and how many bytes of each object they take. */
public final class LiveBlobs {
    private final BlobReader blobs;

    /** By the pack and the ordinal of each copy's address. */
    private final Map<ObjectId, BitSet> marked = new HashMap<>();

    /** By the object that they lie in now. */
    private final Map<ObjectId, Long> bytes = new HashMap<>();

    private long totalBytes;

    public LiveBlobs(BlobReader blobs) {
        this.blobs = blobs;
    }

    /** Marks all that an entry needs. It throws if a node cannot be read, since what lies below that is then unknown. */
    public void mark(Entry entry) {
        markEntries(entry.children());
        markEntries(entry.attachments());
        if (entry.content() instanceof Content.Chunks file) {
            file.extents().forEach(extent -> mark(extent.chunk()));
            markTree(file.tree(), item -> mark(BlobRef.decode(item.value())));
        } else if (entry.content() instanceof Content.Converted file
                && !file.thumbnail()
                && !bytes.containsKey(file.object())) {
            count(file.object(), EncryptedSize.storedSize(file.size()));
        }
    }

    public void mark(BlobRef blob) {
        for (Address copy : blob.copies()) {
            if (!has(copy)) {
                Place place = blobs.place(blob, copy);
                count(place.pack(), place.length());
                marked.computeIfAbsent(copy.pack(), any -> new BitSet()).set(copy.ordinal());
            }
        }
    }

    public long totalBytes() {
        return totalBytes;
    }

    boolean has(Address copy) {
        BitSet ordinals = marked.get(copy.pack());
        return ordinals != null && ordinals.get(copy.ordinal());
    }

    long bytesIn(ObjectId object) {
        return bytes.getOrDefault(object, 0L);
    }

    private void markEntries(@Nullable BlobRef tree) {
        markTree(tree, item -> mark(Entry.decode(item.value())));
    }

    /** A node is marked after all below it, so a marked one can be skipped. */
    private void markTree(@Nullable BlobRef root, Consumer<Node.Item> markItem) {
        if (root != null && !has(root.first())) {
            Node node = blobs.read(root);
            node.items()
                    .forEach(node.level() == 0 ? markItem : child -> markTree(BlobRef.decode(child.value()), markItem));
            mark(root);
        }
    }

    private void count(ObjectId object, long more) {
        bytes.merge(object, more, Long::sum);
        totalBytes += more;
    }
}
