package org.shardproof.simulation.ambient;

import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Background;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** Threads and the ways to wait for them, for woven code. */
public final class Threads {
    /** A sleep may always last longer than was asked for. Rounds are seconds apart, and polling for one is costly. */
    private static final long SHORTEST_SLEEP_MILLIS = 1500;

    private Threads() {}

    public static void sleep(long millis) {
        scheduler().sleep(Math.max(millis, SHORTEST_SLEEP_MILLIS));
    }

    public static <V> V get(Future<V> future) throws InterruptedException, ExecutionException {
        scheduler().await(future::isDone, Scheduler.FOREVER);
        return future.get();
    }

    public static <V> V join(CompletableFuture<V> future) {
        scheduler().await(future::isDone, Scheduler.FOREVER);
        return future.join();
    }

    public static <V> CompletableFuture<V> completeOnTimeout(
            CompletableFuture<V> future, V value, long timeout, TimeUnit unit) {
        if (!future.isDone()) {
            scheduler().start(scheduler().life(), unit.toMillis(timeout), () -> future.complete(value));
        }
        return future;
    }

    public static <V> @Nullable V poll(BlockingQueue<V> queue, long timeout, TimeUnit unit) {
        scheduler().await(() -> !queue.isEmpty(), unit.toMillis(timeout));
        return queue.poll();
    }

    /** Its tasks end with their process, so there is nothing to shut down. */
    public static ExecutorService newCachedThreadPool(ThreadFactory unused) {
        Scheduler scheduler = scheduler();
        Life life = scheduler.life();
        return new AbstractExecutorService() {
            @Override
            public void execute(Runnable task) {
                scheduler.start(life, 0, task);
            }

            @Override
            public void shutdown() {}

            @Override
            public List<Runnable> shutdownNow() {
                return List.of();
            }

            @Override
            public boolean isShutdown() {
                return !life.isAlive();
            }

            @Override
            public boolean isTerminated() {
                return isShutdown();
            }

            @Override
            public boolean awaitTermination(long timeout, TimeUnit unit) {
                return isShutdown();
            }
        };
    }

    /** What the product reads or writes in the background is done at once, since the disks take no time. */
    public static Executor inOrder(String name) {
        return Runnable::run;
    }

    public static <T> CompletableFuture<T> call(String name, Callable<T> task) {
        return call(Runnable::run, task);
    }

    public static <T> CompletableFuture<T> call(Executor executor, Callable<T> task) {
        return Background.call(executor, task);
    }

    private static Scheduler scheduler() {
        return World.current().scheduler();
    }
}
