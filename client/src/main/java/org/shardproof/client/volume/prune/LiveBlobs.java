package org.shardproof.client.volume.prune;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.core.tree.EncryptedSize;

/** The blobs that some versions need, as one bit each, and how many bytes of each object they take. */
final class LiveBlobs {
    /** Told once of each copy that is needed. */
    interface Listener {
        void marked(BlobRef blob, Address copy, Place place);
    }

    private final VolumeReader reader;
    private final BlobReader blobs;
    private final Listener listener;

    /** By the pack and the ordinal of each copy's address. */
    private final Map<ObjectId, BitSet> marked = new HashMap<>();

    /** By the object that they lie in now. */
    private final Map<ObjectId, Long> bytes = new HashMap<>();

    private final Set<Long> leftOut = new HashSet<>();
    private long totalBytes;
    private long markedBelow;
    private long version;
    private @Nullable TooFewShardsException firstLoss;
    private long versionOfLoss;

    LiveBlobs(VolumeReader reader) {
        this(reader, (blob, copy, place) -> {});
    }

    LiveBlobs(VolumeReader reader, Listener listener) {
        this.reader = reader;
        this.blobs = reader.blobs();
        this.listener = listener;
    }

    /** For versions that have expired, but whose names stay until their notices are due. */
    void leaveOut(Set<Long> versions) {
        leftOut.addAll(versions);
    }

    /** Those that were not marked before. The latest head is not marked, since a step of a prune replaces it, unless a protection keeps it. */
    void markVersionsUpTo(VolumeState latest) {
        version = latest.number();
        mark(latest.root());
        boolean keepsHead = reader.isProtected();
        reader.kept()
                .oldestFirst(markedBelow, latest.number())
                .filter(one -> !leftOut.contains(one.number()))
                .filter(one -> one.number() < latest.number() || keepsHead || one.revision() < latest.revision())
                .forEach(this::markVersion);
        markedBelow = latest.number();
    }

    /** With its head. */
    void markVersion(VersionRecord earlier) {
        version = earlier.number();
        try {
            mark(reader.rootOf(earlier));
        } catch (TooFewShardsException e) {
            noteLoss(e);
        }
        mark(earlier.head());
    }

    /** False if a head or a node is lost in both copies. What lies below it is then unknown, and could be in any pack. */
    boolean isComplete() {
        return firstLoss == null;
    }

    void requireComplete() {
        if (firstLoss != null) {
            throw firstLoss.advising("version " + versionOfLoss
                    + " has lost it, and 'shardproof status' names the directory; remove, restore or put that again, and"
                    + " prune once the versions that have it have expired, or now with '--keep 0s'");
        }
    }

    /** Marks all that an entry needs, but for what is below a lost node. It throws if a node is only out of reach. */
    void mark(Entry entry) {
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

    private void mark(BlobRef blob) {
        for (Address copy : blob.copies()) {
            if (!has(copy)) {
                Place place = blobs.place(blob, copy);
                count(place.pack(), place.length());
                marked.computeIfAbsent(copy.pack(), any -> new BitSet()).set(copy.ordinal());
                listener.marked(blob, copy, place);
            }
        }
    }

    long totalBytes() {
        return totalBytes;
    }

    boolean has(Address copy) {
        BitSet ordinals = marked.get(copy.pack());
        return ordinals != null && ordinals.get(copy.ordinal());
    }

    Set<ObjectId> objects() {
        return bytes.keySet();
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
            try {
                Node node = blobs.read(root);
                node.items()
                        .forEach(
                                node.level() == 0
                                        ? markItem
                                        : child -> markTree(BlobRef.decode(child.value()), markItem));
            } catch (TooFewShardsException e) {
                noteLoss(e);
            }
            mark(root);
        }
    }

    private void noteLoss(TooFewShardsException failure) {
        if (!failure.isLoss()) {
            throw failure;
        } else if (firstLoss == null) {
            firstLoss = failure;
            versionOfLoss = version;
        }
    }

    private void count(ObjectId object, long more) {
        bytes.merge(object, more, Long::sum);
        totalBytes += more;
    }
}
