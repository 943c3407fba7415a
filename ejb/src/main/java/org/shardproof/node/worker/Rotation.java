package org.shardproof.node.worker;

import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands out a few items at each step and goes round, so that a step costs the same however many there are. */
public final class Rotation<T extends Comparable<? super T>> {
    private final int perStep;
    private @Nullable T last;

    public Rotation(int perStep) {
        this.perStep = perStep;
    }

    public synchronized List<T> next(Collection<T> items) {
        TreeSet<T> sorted = new TreeSet<>(items);
        Stream<T> inTurn = last == null
                ? sorted.stream()
                : Stream.concat(sorted.tailSet(last, false).stream(), sorted.headSet(last, true).stream());
        List<T> taken = inTurn.limit(perStep).toList();
        last = taken.isEmpty() ? last : taken.get(taken.size() - 1);
        return taken;
    }
}
