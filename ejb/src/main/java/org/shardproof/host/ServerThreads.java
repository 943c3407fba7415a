package org.shardproof.host;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.Background;

/**
 * The pool that all of a server's nodes share for work beside their requests and timers. It has no queue, because its tasks
 * wait for tasks of their own, which would then be stuck behind them. When all threads are busy it rejects a task.
 * {@link Parallel} and {@link Background} then run it on the caller's thread if that would only wait for it, and otherwise fail.
 *
 * <p>That is why this is not a {@code ManagedExecutorDefinition}: Payara gives those an unbounded queue, and leaves their
 * threads running after an undeployment.
 */
final class ServerThreads {
    /** Four for each thread that serves HTTP, since a primary passes each request on to all of its secondaries at once. */
    static final int MAX_THREADS = 1024;

    private static final long IDLE_SECONDS = 60;

    private ServerThreads() {}

    static ExecutorService pool(ThreadFactory factory, int maxThreads) {
        AtomicInteger made = new AtomicInteger();
        return new ThreadPoolExecutor(0, maxThreads, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), task -> {
            Thread thread = factory.newThread(task);
            thread.setName("shardproof-managed-" + made.incrementAndGet());
            return thread;
        });
    }
}
