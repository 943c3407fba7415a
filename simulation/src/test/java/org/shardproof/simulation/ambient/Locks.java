package org.shardproof.simulation.ambient;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import org.shardproof.simulation.time.Scheduler;

/** Locks and monitors, for woven code. Every database call takes a lock, so this is also where a task is overtaken. */
public final class Locks {
    private static final double OVERTAKEN = 0.02;
    private static final int LONGEST_STALL_MILLIS = 400;

    private record Held(Thread by, int times) {}

    private static final Map<Object, Held> MONITORS = new IdentityHashMap<>();
    private static long releases;

    private Locks() {}

    public static void lock(Lock lock) {
        World world = World.current();
        if (world.scheduler().hasJitter() && !world.scheduler().isChecking() && world.chance(OVERTAKEN)) {
            world.scheduler().sleep(world.random().nextInt(LONGEST_STALL_MILLIS));
        }
        while (!lock.tryLock()) {
            long seen = releases;
            world.scheduler().await(() -> releases != seen, Scheduler.FOREVER);
        }
    }

    public static void unlock(Lock lock) {
        lock.unlock();
        // Or each check would wake the tasks that wait, and be run again after them.
        releases += World.current().scheduler().isChecking() ? 0 : 1;
    }

    public static void acquireUninterruptibly(Semaphore permits) {
        while (!permits.tryAcquire()) {
            World.current().scheduler().await(() -> permits.availablePermits() > 0, Scheduler.FOREVER);
        }
    }

    public static void enter(Object monitor) {
        while (MONITORS.containsKey(monitor) && MONITORS.get(monitor).by() != Thread.currentThread()) {
            World.current().scheduler().await(() -> !MONITORS.containsKey(monitor), Scheduler.FOREVER);
        }
        MONITORS.merge(
                monitor, new Held(Thread.currentThread(), 1), (held, once) -> new Held(held.by(), held.times() + 1));
    }

    public static void exit(Object monitor) {
        MONITORS.computeIfPresent(
                monitor, (same, held) -> held.times() == 1 ? null : new Held(held.by(), held.times() - 1));
    }
}
