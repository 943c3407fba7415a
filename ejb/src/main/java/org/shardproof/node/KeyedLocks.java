package org.shardproof.node;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** One lock for each key, which exists only while somebody holds or awaits it. */
public final class KeyedLocks {
    private record Used(Lock lock, int users) {}

    private final Map<String, Used> locks = new ConcurrentHashMap<>();

    public <T> T holding(String key, Supplier<T> work) {
        Lock lock = locks.merge(
                        key, new Used(new ReentrantLock(), 1), (used, fresh) -> new Used(used.lock(), used.users() + 1))
                .lock();
        lock.lock();
        try {
            return work.get();
        } finally {
            lock.unlock();
            locks.computeIfPresent(key, (same, used) -> used.users() == 1 ? null : new Used(lock, used.users() - 1));
        }
    }
}
