package org.shardproof.node.worker;

import java.util.Collection;
import java.util.function.Consumer;

/** A loop that goes on after a failure. */
public final class BestEffort {
    private BestEffort() {}

    /** Tries every item, so that one that keeps failing holds up no other, and then throws the first failure. */
    public static <T> void forEach(Collection<T> items, Consumer<T> action) {
        RuntimeException first = null;
        for (T item : items) {
            try {
                action.accept(item);
            } catch (RuntimeException e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
