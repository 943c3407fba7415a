package org.shardproof.client.volume.prune;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.tree.Relocations;

/**
 * The blobs that are read by their addresses, and so cannot be moved: the latest head, its share pointers, and the nodes of the
 * relocations. They leave a pack by being written anew.
 */
final class UnmovedBlobs {
    private final Map<ObjectId, Long> bytes = new HashMap<>();

    /** For each node of the relocations in a pack, a key that leads through it. */
    private final Map<ObjectId, List<Bytes>> keys = new HashMap<>();

    UnmovedBlobs(VolumeState state, VolumeReader reader) {
        Stream.ofNullable(state.record()).forEach(record -> count(record.head()));
        VolumeState.pointers(state.names(), reader.keys().pointers()).ifPresent(this::count);
        Stream.ofNullable(state.head().relocations()).forEach(root -> countTree(root, reader.blobs()));
    }

    long bytesIn(ObjectId pack) {
        return bytes.getOrDefault(pack, 0L);
    }

    Set<ObjectId> packs() {
        return bytes.keySet();
    }

    long totalBytes() {
        return bytes.values().stream().mapToLong(Long::longValue).sum();
    }

    void rewriteThoseIn(ObjectId pack, Relocations.Edits edits) {
        keys.getOrDefault(pack, List.of()).forEach(edits::rewrite);
    }

    private void countTree(BlobRef ref, BlobReader blobs) {
        Node node = blobs.unmovedNode(ref);
        count(ref);
        ref.copies()
                .forEach(copy -> keys.computeIfAbsent(copy.pack(), any -> new ArrayList<>())
                        .add(node.items().get(0).key()));
        if (node.level() > 0) {
            node.items().forEach(child -> countTree(BlobRef.decode(child.value()), blobs));
        }
    }

    private void count(BlobRef ref) {
        ref.copies()
                .forEach(copy -> bytes.merge(copy.pack(), (long) copy.place().length(), Long::sum));
    }
}
