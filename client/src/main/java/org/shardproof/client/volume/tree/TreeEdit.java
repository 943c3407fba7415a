package org.shardproof.client.volume.tree;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;

/**
 * Makes a new sorted tree from an old one and changes, which come in the order of their keys. It writes only the nodes on the
 * way to a change, holds a few for each level, and reads none that it wrote.
 */
public final class TreeEdit {
    private static final int NODE_BYTES = 16 << 10;

    /** Leaves room in each node of a long run, so that the next insert does not split it. */
    private static final int FILL_BYTES = NODE_BYTES * 3 / 4;

    /** What is left of a node below this joins its neighbour. */
    private static final int SMALL_BYTES = NODE_BYTES / 4;

    /** The items at one level that are in no new node yet. */
    private static final class Level {
        private final List<Node.Item> items = new ArrayList<>();
        private int bytes;
    }

    private final NodeStore nodes;
    private final Cursor old;
    private final List<Level> levels = new ArrayList<>();
    private @Nullable Bytes lastKey;

    public TreeEdit(NodeStore nodes, @Nullable BlobRef root) {
        this.nodes = nodes;
        this.old = new Cursor(nodes, root);
    }

    /** A null value removes the key. The nodes on the way to it are written anew, even if the value is as it was. */
    public TreeEdit set(Bytes key, @Nullable Bytes value) {
        if (lastKey != null && key.compareTo(lastKey) <= 0) {
            throw new IllegalArgumentException("keys must ascend");
        }
        lastKey = key;
        keepBefore(key);
        if (!old.isDone() && old.peek().key().equals(key)) {
            old.skip();
        }
        if (value != null) {
            add(0, new Node.Item(key, value));
        }
        return this;
    }

    /** The new root, or null if no item is left. */
    public @Nullable BlobRef finish() {
        while (!old.isDone()) {
            keepNext();
        }
        for (int at = 0; at < levels.size(); at++) {
            List<Node.Item> items = level(at).items;
            boolean top = levels.stream().skip(at + 1L).allMatch(above -> above.items.isEmpty());
            if (top && at > 0 && items.size() == 1) {
                return BlobRef.decode(items.get(0).value());
            }
            flush(at);
        }
        return null;
    }

    /** Carries over all before the key, and opens the leaf that the key belongs in. */
    private void keepBefore(Bytes key) {
        while (!old.isDone()) {
            Cursor.Step next = old.peek();
            int order = next.key().compareTo(key);
            if (next.level() == 0 ? order < 0 : old.endsBefore(key)) {
                keepNext();
            } else if (next.level() == 0 || (order > 0 && !level(0).items.isEmpty())) {
                return;
            } else {
                old.open();
            }
        }
    }

    /** Takes over the next step whole, or opens it if what comes before is too little for a node of its own. */
    private void keepNext() {
        Cursor.Step next = old.peek();
        for (int below = 0; below < next.level(); below++) {
            if (level(below).bytes > 0 && level(below).bytes < SMALL_BYTES) {
                old.open();
                return;
            }
            flush(below);
        }
        add(next.level(), old.skip().item());
    }

    private void add(int at, Node.Item item) {
        Level level = level(at);
        level.items.add(item);
        level.bytes += item.encodedBytes();
        if (level.bytes > 2 * FILL_BYTES) {
            writeNode(at, FILL_BYTES);
        }
    }

    private void flush(int at) {
        Level level = level(at);
        while (level.bytes > 0) {
            writeNode(at, level.bytes > NODE_BYTES ? level.bytes / 2 : level.bytes);
        }
    }

    /** Of the level's first items, which take at least that many bytes. */
    private void writeNode(int at, int least) {
        Level level = level(at);
        int count = 0;
        int bytes = 0;
        while (bytes < least) {
            bytes += level.items.get(count++).encodedBytes();
        }
        List<Node.Item> first = level.items.subList(0, count);
        Node node = new Node(at, List.copyOf(first));
        first.clear();
        level.bytes -= bytes;
        add(at + 1, new Node.Item(node.items().get(0).key(), nodes.write(node).encoded()));
    }

    private Level level(int at) {
        while (levels.size() <= at) {
            levels.add(new Level());
        }
        return levels.get(at);
    }
}
