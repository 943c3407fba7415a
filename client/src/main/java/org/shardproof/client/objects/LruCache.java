package org.shardproof.client.objects;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Keeps the values that were used last, up to a total weight. Caffeine would add 35 ms to every command. */
public final class LruCache<K, V> {
    private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, true);
    private final long capacity;
    private final ToLongFunction<V> weigher;
    private long weight;

    public LruCache(long capacity, ToLongFunction<V> weigher) {
        this.capacity = capacity;
        this.weigher = weigher;
    }

    public synchronized @Nullable V get(K key) {
        return values.get(key);
    }

    public synchronized @Nullable V remove(K key) {
        V removed = values.remove(key);
        weight -= removed == null ? 0 : weigher.applyAsLong(removed);
        return removed;
    }

    /** The newest value stays, however heavy. */
    public synchronized void put(K key, V value) {
        V replaced = values.put(key, value);
        weight += weigher.applyAsLong(value) - (replaced == null ? 0 : weigher.applyAsLong(replaced));
        for (Iterator<V> oldest = values.values().iterator(); weight > capacity && values.size() > 1; ) {
            weight -= weigher.applyAsLong(oldest.next());
            oldest.remove();
        }
    }
}
