package org.shardproof.core;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs tasks beside their caller: in a server on its pool, and elsewhere on threads that end soon after them. */
public final class Background {
    private static final int LINGER_MILLIS = 500;

    private static volatile @Nullable Executor pool;

    private Background() {}

    /** For a server, when it starts. */
    public static void runOn(Executor managed) {
        pool = managed;
    }

    /** Throws {@link RejectedExecutionException} if no thread is free. */
    public static void start(String name, Runnable task) {
        Executor managed = pool;
        if (managed == null) {
            thread(name, task).start();
        } else {
            managed.execute(task);
        }
    }

    /** For work that its caller would wait for anyway: if no thread is free, it runs on the caller's. */
    private static void startOrRun(String name, Runnable task) {
        try {
            start(name, task);
        } catch (RejectedExecutionException e) {
            task.run();
        }
    }

    public static <T> CompletableFuture<T> call(String name, Callable<T> task) {
        return call(work -> startOrRun(name, work), task);
    }

    /** For one caller's series of tasks. Outside a server they share a thread: on a busy machine, starting one holds up the caller for a time slice. */
    public static Executor inOrder(String name) {
        if (pool != null) {
            return inOrder(task -> startOrRun(name, task));
        }
        return new ThreadPoolExecutor(
                0, 1, LINGER_MILLIS, TimeUnit.MILLISECONDS, new LinkedBlockingQueue<>(), task -> thread(name, task));
    }

    /** Hands each task to the executor once the one before it has ended, however that ended. */
    static Executor inOrder(Executor executor) {
        return new Executor() {
            private CompletableFuture<?> last = CompletableFuture.completedFuture(true);

            @Override
            public synchronized void execute(Runnable task) {
                last = last.whenCompleteAsync((value, failure) -> task.run(), executor);
            }
        };
    }

    public static <T> CompletableFuture<T> call(Executor executor, Callable<T> task) {
        CompletableFuture<T> result = new CompletableFuture<>();
        executor.execute(() -> {
            try {
                result.complete(task.call());
            } catch (Exception | Error e) {
                result.completeExceptionally(e);
            }
        });
        return result;
    }

    private static Thread thread(String name, Runnable task) {
        Thread thread = new Thread(null, task, "shardproof-" + name, 0, false);
        thread.setDaemon(true);
        return thread;
    }
}
