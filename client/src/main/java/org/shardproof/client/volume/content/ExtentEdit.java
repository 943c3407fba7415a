package org.shardproof.client.volume.content;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.client.volume.tree.TreeEdit;

/** Collects a file's extents in order. Over an earlier file that has a tree of them, it writes only the nodes that differ. */
final class ExtentEdit {
    /** A file with more has a tree. */
    private static final int LISTED = 8;

    private final NodeStore nodes;
    private final @Nullable BlobRef earlierTree;
    private final Iterator<Extent> earlier;
    private final List<Extent> listed = new ArrayList<>();
    private @Nullable Extent nextEarlier;
    private @Nullable TreeEdit tree;

    ExtentEdit(NodeStore nodes, @Nullable BlobRef earlierTree, Iterator<Extent> earlier) {
        this.nodes = nodes;
        this.earlierTree = earlierTree;
        this.earlier = earlier;
        this.nextEarlier = earlier.hasNext() ? earlier.next() : null;
    }

    /** The earlier file's chunk at that offset. Offsets ascend, and each is then {@link #set}. */
    @Nullable
    BlobRef earlierAt(long offset) {
        while (nextEarlier != null && nextEarlier.offset() < offset) {
            set(nextEarlier.offset(), null);
        }
        return nextEarlier != null && nextEarlier.offset() == offset ? nextEarlier.chunk() : null;
    }

    /** A null chunk is a hole. */
    void set(long offset, @Nullable BlobRef chunk) {
        BlobRef before = null;
        if (nextEarlier != null && nextEarlier.offset() == offset) {
            before = nextEarlier.chunk();
            nextEarlier = earlier.hasNext() ? earlier.next() : null;
        }
        if (earlierTree != null) {
            if (!Objects.equals(before, chunk)) {
                tree().set(Extent.key(offset), chunk == null ? null : chunk.encoded());
            }
        } else if (chunk != null) {
            listed.add(new Extent(offset, chunk));
            if (tree != null || listed.size() > LISTED) {
                listed.forEach(extent ->
                        tree().set(Extent.key(extent.offset()), extent.chunk().encoded()));
                listed.clear();
            }
        }
    }

    Content.Chunks finish(long size, byte[] sha256) {
        earlierAt(Long.MAX_VALUE);
        return new Content.Chunks(
                size, new Bytes(sha256), List.copyOf(listed), tree == null ? earlierTree : tree.finish());
    }

    private TreeEdit tree() {
        if (tree == null) {
            tree = new TreeEdit(nodes, earlierTree);
        }
        return tree;
    }
}
