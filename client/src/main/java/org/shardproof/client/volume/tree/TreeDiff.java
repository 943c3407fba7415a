package org.shardproof.client.volume.tree;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;

/** Finds where two sorted trees differ. It skips the subtrees that they share, so it costs what the difference does. */
public final class TreeDiff {
    /** Told of each key whose values differ, in order. A null value is absent. */
    public interface Visitor<V> {
        void differs(Bytes key, @Nullable V before, @Nullable V after);
    }

    private TreeDiff() {}

    public static void run(
            NodeReader nodes, @Nullable BlobRef before, @Nullable BlobRef after, Visitor<Bytes> visitor) {
        if (Objects.equals(before, after)) {
            return;
        }
        Cursor left = new Cursor(nodes, before);
        Cursor right = new Cursor(nodes, after);
        while (!left.isDone() && !right.isDone()) {
            advance(left, right, visitor);
        }
        left.forEachRemaining(item -> visitor.differs(item.key(), item.value(), null));
        right.forEachRemaining(item -> visitor.differs(item.key(), null, item.value()));
    }

    private static void advance(Cursor left, Cursor right, Visitor<Bytes> visitor) {
        Cursor.Step one = left.peek();
        Cursor.Step other = right.peek();
        int order = one.key().compareTo(other.key());
        if (one.equals(other)) {
            left.skip();
            right.skip();
        } else if (order == 0 && one.level() == 0 && other.level() == 0) {
            visitor.differs(
                    one.key(), left.skip().item().value(), right.skip().item().value());
        } else if (order < 0 && one.level() == 0) {
            visitor.differs(one.key(), left.skip().item().value(), null);
        } else if (order > 0 && other.level() == 0) {
            visitor.differs(other.key(), null, right.skip().item().value());
        } else {
            (order < 0 || (order == 0 && one.level() >= other.level()) ? left : right).open();
        }
    }
}
