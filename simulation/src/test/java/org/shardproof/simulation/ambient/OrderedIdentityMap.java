package org.shardproof.simulation.ambient;

import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** For EclipseLink, which would otherwise number and write a transaction's rows in the order of their addresses. */
public final class OrderedIdentityMap<K, V> extends IdentityHashMap<K, V> {
    private static final long serialVersionUID = 1;

    private record Identity(Object of) {
        @Override
        public boolean equals(Object other) {
            return other instanceof Identity identity && identity.of == of;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(of);
        }
    }

    private final transient Map<Identity, Map.Entry<K, V>> entries = new LinkedHashMap<>();

    private final transient Map<K, V> view = new java.util.AbstractMap<>() {
        @Override
        public Set<Map.Entry<K, V>> entrySet() {
            return new java.util.AbstractSet<>() {
                @Override
                public Iterator<Map.Entry<K, V>> iterator() {
                    return entries.values().iterator();
                }

                @Override
                public int size() {
                    return entries.size();
                }
            };
        }

        @Override
        public boolean containsKey(Object key) {
            return entries.containsKey(new Identity(key));
        }
    };

    public OrderedIdentityMap() {
        super(0);
    }

    public OrderedIdentityMap(int expectedSize) {
        this();
    }

    public OrderedIdentityMap(Map<? extends K, ? extends V> other) {
        this();
        putAll(other);
    }

    @Override
    public int size() {
        return entries.size();
    }

    @Override
    public boolean isEmpty() {
        return entries.isEmpty();
    }

    @Override
    public boolean containsKey(Object key) {
        return view.containsKey(key);
    }

    @Override
    public boolean containsValue(Object value) {
        return values().stream().anyMatch(held -> held == value);
    }

    @Override
    public V get(Object key) {
        return valueOf(entries.get(new Identity(key)));
    }

    @Override
    public V put(K key, V value) {
        return valueOf(entries.put(new Identity(key), new java.util.AbstractMap.SimpleEntry<>(key, value)));
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> other) {
        other.forEach(this::put);
    }

    @Override
    public V remove(Object key) {
        return valueOf(entries.remove(new Identity(key)));
    }

    @Override
    public void clear() {
        entries.clear();
    }

    @Override
    public Set<K> keySet() {
        return view.keySet();
    }

    @Override
    public Collection<V> values() {
        return view.values();
    }

    @Override
    public Set<Map.Entry<K, V>> entrySet() {
        return view.entrySet();
    }

    @Override
    public void forEach(BiConsumer<? super K, ? super V> action) {
        view.forEach(action);
    }

    @Override
    public Object clone() {
        return new OrderedIdentityMap<>(this);
    }

    private V valueOf(Map.Entry<K, V> entry) {
        return entry == null ? null : entry.getValue();
    }
}
