package org.shardproof.simulation.ambient;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What else would differ from one JVM to the next, for woven code. */
public final class Chance {
    private Chance() {}

    public static UUID randomUUID() {
        RandomGenerator random = World.current().random();
        return new UUID(random.nextLong(), random.nextLong());
    }

    /** The JDK's own copies have another order in each JVM. */
    public static <T> Set<T> copyOf(Collection<T> items) {
        return Collections.unmodifiableSet(new LinkedHashSet<>(List.copyOf(items)));
    }

    public static <K, V> Map<K, V> copyOf(Map<K, V> entries) {
        return Collections.unmodifiableMap(new LinkedHashMap<>(entries));
    }

    /** Their order is that of a message's computed fields, and so goes into the hash of a round. */
    public static Method[] getDeclaredMethods(Class<?> type) {
        return Stream.of(type.getDeclaredMethods())
                .sorted(Comparator.comparing(Method::toString))
                .toArray(Method[]::new);
    }

    /** The product sizes its limits on parallel work by this, and here all machines share those. */
    public static long maxMemory(Runtime runtime) {
        return 8L << 30;
    }
}
