package org.shardproof.node.database;

import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * So many rows from a key on, going round to the first key. Keys are hashes, so from a random one this is a random part of a
 * large table, and all of a small one.
 */
public record KeyWindow(String start, int limit) {
    /** {@code query} gets a comparison with the parameter {@code :start}, to put after the key that it orders by. */
    public <T> List<T> read(Function<String, TypedQuery<T>> query) {
        List<T> rows = new ArrayList<>();
        for (String comparison : List.of(" >= :start", " < :start")) {
            if (rows.size() < limit) {
                rows.addAll(query.apply(comparison)
                        .setParameter("start", start)
                        .setMaxResults(limit - rows.size())
                        .getResultList());
            }
        }
        return rows;
    }
}
