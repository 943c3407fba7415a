package org.shardproof.core;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** Runs a task on a thread that ends with it, so it holds up no exit, and an undeployed application leaves nothing behind. */
public final class Background {
    private Background() {}

    public static void run(String name, Runnable task) {
        Thread thread = new Thread(null, task, "shardproof-" + name, 0, false);
        thread.setDaemon(true);
        thread.start();
    }

    public static <T> CompletableFuture<T> call(String name, Callable<T> task) {
        CompletableFuture<T> result = new CompletableFuture<>();
        run(name, () -> {
            try {
                result.complete(task.call());
            } catch (Exception | Error e) {
                result.completeExceptionally(e);
            }
        });
        return result;
    }
}
