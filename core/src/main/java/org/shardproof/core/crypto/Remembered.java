package org.shardproof.core.crypto;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The latest results of a slow check. One that throws is not remembered. */
public final class Remembered<K, V> {
    static final int MOST = 1024;

    /** Least recently used first. */
    private final Map<K, V> results = new LinkedHashMap<>(16, 0.75f, true);

    public V get(K key, Supplier<V> check) {
        V result = recall(key);
        if (result == null) {
            // Outside the lock, so that a stranger's keys hold nobody up.
            result = check.get();
            remember(key, result);
        }
        return result;
    }

    private synchronized @Nullable V recall(K key) {
        return results.get(key);
    }

    private synchronized void remember(K key, V result) {
        results.put(key, result);
        if (results.size() > MOST) {
            results.remove(results.keySet().iterator().next());
        }
    }
}
