package org.shardproof.gateway.buckets;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.tree.Cursor;

/** An iterator that finds its next value when it is first asked for it. */
abstract class Lookahead<T> implements Iterator<T> {
    private @Nullable T found;
    private boolean sought;

    /** Null at the end. */
    abstract @Nullable T find();

    final @Nullable T peek() {
        if (!sought) {
            found = find();
            sought = true;
        }
        return found;
    }

    @Override
    public final boolean hasNext() {
        return peek() != null;
    }

    @Override
    public final T next() {
        T value = peek();
        if (value == null) {
            throw new NoSuchElementException();
        }
        sought = false;
        return value;
    }

    static <T> Lookahead<T> over(Cursor cursor, Function<Node.Item, T> decode) {
        return new Lookahead<>() {
            @Override
            @Nullable
            T find() {
                return cursor.hasNext() ? decode.apply(cursor.next()) : null;
            }
        };
    }
}
