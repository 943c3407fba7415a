package org.shardproof.client.volume.tree;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;

/**
 * Goes through a sorted tree in order, and reads a node only when it is asked to open it. What lies ahead is a row of the
 * tree's items and of whole subtrees. After a node that cannot be read, it goes on with what follows.
 */
public final class Cursor implements Iterator<Node.Item> {
    /** An item of a node at that level: above 0, a subtree. */
    record Step(int level, Node.Item item) {
        Bytes key() {
            return item.key();
        }
    }

    private final NodeReader nodes;

    /** The next step is the last. */
    private final List<Step> ahead = new ArrayList<>();

    /** A null root is the empty tree. */
    public Cursor(NodeReader nodes, @Nullable BlobRef root) {
        this.nodes = nodes;
        if (root != null) {
            push(nodes.read(root));
        }
    }

    /** The value at a key, or null. It reads one node at each level. */
    public static @Nullable Bytes find(NodeReader nodes, @Nullable BlobRef root, Bytes key) {
        Node.Item wanted = new Node.Item(key, Bytes.EMPTY);
        for (Node node = root == null ? null : nodes.read(root); node != null; ) {
            int at = Collections.binarySearch(
                    node.items(), wanted, (one, other) -> one.key().compareTo(other.key()));
            if (node.level() == 0) {
                return at < 0 ? null : node.items().get(at).value();
            }
            node = at == -1 ? null : nodes.child(node.level(), node.items().get(at < 0 ? -at - 2 : at));
        }
        return null;
    }

    /** Moves on to the last item at or before the key, or stays if there is none. */
    public Cursor seekFloor(Bytes key) {
        while (!isDone() && (peek().level() > 0 || endsBefore(key))) {
            if (endsBefore(key)) {
                skip();
            } else {
                open();
            }
        }
        return this;
    }

    /** Moves on to the first item after the key. */
    public Cursor seekPast(Bytes key) {
        if (seekFloor(key).hasNext() && peek().key().compareTo(key) <= 0) {
            skip();
        }
        return this;
    }

    @Override
    public boolean hasNext() {
        while (!isDone() && peek().level() > 0) {
            open();
        }
        return !isDone();
    }

    @Override
    public Node.Item next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        return skip().item();
    }

    /** Whether an item is left whose key is before that one. */
    public boolean hasNextBefore(Bytes key) {
        return hasNext() && peek().key().compareTo(key) < 0;
    }

    boolean isDone() {
        return ahead.isEmpty();
    }

    Step peek() {
        return ahead.get(ahead.size() - 1);
    }

    Step skip() {
        return ahead.remove(ahead.size() - 1);
    }

    /** Puts the next subtree's own items in its place. */
    void open() {
        Step subtree = skip();
        push(nodes.child(subtree.level(), subtree.item()));
    }

    /** Whether the step after the next one starts at or before the key. */
    boolean endsBefore(Bytes key) {
        return ahead.size() > 1 && ahead.get(ahead.size() - 2).key().compareTo(key) <= 0;
    }

    private void push(Node node) {
        for (int i = node.items().size() - 1; i >= 0; i--) {
            ahead.add(new Step(node.level(), node.items().get(i)));
        }
    }
}
