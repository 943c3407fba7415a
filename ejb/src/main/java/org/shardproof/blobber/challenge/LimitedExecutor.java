package org.shardproof.blobber.challenge;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;

/** Runs tasks in order, at most {@code limit} at a time, on threads that it shares with others. */
final class LimitedExecutor implements Executor {
    private final Parallel threads;
    private final long limit;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private int running;

    LimitedExecutor(Parallel threads, long limit) {
        this.threads = threads;
        this.limit = limit;
    }

    /** The task must not throw. Those that a {@link CompletableFuture} submits never do. Throws if it needs a thread and none is free. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public synchronized void execute(Runnable task) {
        if (running < limit) {
            threads.start(this::work);
            running++;
        }
        waiting.add(task);
    }

    private boolean work() {
        for (Runnable task = next(); task != null; task = next()) {
            task.run();
        }
        return true;
    }

    private synchronized @Nullable Runnable next() {
        running -= waiting.isEmpty() ? 1 : 0;
        return waiting.poll();
    }
}
