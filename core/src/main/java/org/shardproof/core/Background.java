package org.shardproof.core;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs tasks on threads that end soon after them, so they hold up no exit, and an undeployed application leaves nothing behind. */
public final class Background {
    private static final int LINGER_MILLIS = 500;

    private Background() {}

    public static void run(String name, Runnable task) {
        thread(name, task).start();
    }

    public static <T> CompletableFuture<T> call(String name, Callable<T> task) {
        return call(work -> run(name, work), task);
    }

    /** For a series of tasks, which then share a thread: on a busy machine, starting one holds up the caller for a time slice. */
    public static Executor inOrder(String name) {
        return new ThreadPoolExecutor(
                0, 1, LINGER_MILLIS, TimeUnit.MILLISECONDS, new LinkedBlockingQueue<>(), task -> thread(name, task));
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
