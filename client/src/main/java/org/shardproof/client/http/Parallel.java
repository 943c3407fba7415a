package org.shardproof.client.http;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Runs blocking calls side by side. */
public final class Parallel implements AutoCloseable {
    private final ExecutorService threads;

    /** With as many threads of its own as it needs. */
    public Parallel() {
        this(Executors.newCachedThreadPool(task -> {
            Thread thread = new Thread(task, "shardproof-io");
            thread.setDaemon(true);
            return thread;
        }));
    }

    /** The pool must reject a task that it cannot start at once, since calls wait for each other. It is closed with this. */
    public Parallel(ExecutorService threads) {
        this.threads = threads;
    }

    /** What each call returned, or why it failed, in the order given. */
    public record Results<K, V>(Map<K, V> values, Map<K, ShardproofException> failures) {}

    /** Throws if no thread is free, since on this thread the call would hold up a caller that means to go on. */
    public <V> CompletableFuture<V> start(Supplier<V> call) {
        try {
            return CompletableFuture.supplyAsync(call, threads);
        } catch (RejectedExecutionException e) {
            throw noThread(e);
        }
    }

    /** For a call that its caller would wait for anyway: if no thread is free, it is made on this one. */
    public <V> CompletableFuture<V> startOrRun(Supplier<V> call) {
        try {
            return CompletableFuture.supplyAsync(call, threads);
        } catch (RejectedExecutionException e) {
            if (threads.isShutdown()) {
                throw noThread(e);
            }
            return CompletableFuture.supplyAsync(call, Runnable::run);
        }
    }

    static ShardproofException noThread(RejectedExecutionException cause) {
        return new ShardproofException(ErrorCode.UNAVAILABLE, "no thread is free; try again", cause);
    }

    /** Calls once for each key, and waits for all. One that fails does not stop the others. */
    public <K, V> Results<K, V> each(Collection<K> keys, Function<K, V> call) {
        Map<K, CompletableFuture<V>> started = new LinkedHashMap<>();
        keys.forEach(key -> started.put(key, startOrRun(() -> call.apply(key))));
        return collect(started);
    }

    /** Waits for calls that have been started. */
    public static <K, V> Results<K, V> collect(Map<K, CompletableFuture<V>> started) {
        Results<K, V> results = new Results<>(new LinkedHashMap<>(), new LinkedHashMap<>());
        started.forEach((key, future) -> {
            try {
                results.values().put(key, await(future));
            } catch (ShardproofException e) {
                results.failures().put(key, e);
            }
        });
        return results;
    }

    /** Works through the items, {@code width} at a time. After a failure none is begun, and the failure is thrown. */
    public <T> void drain(List<T> items, int width, Consumer<T> work) {
        AtomicInteger next = new AtomicInteger();
        List<Integer> lanes =
                IntStream.range(0, Math.min(width, items.size())).boxed().toList();
        Results<Integer, Integer> results = each(lanes, lane -> {
            try {
                for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                    work.accept(items.get(i));
                }
                return lane;
            } finally {
                next.set(items.size());
            }
        });
        results.failures().values().stream().findFirst().ifPresent(failure -> {
            throw failure;
        });
    }

    /** Waits, and throws what the call threw. */
    public static <V> V await(Future<V> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            throw interrupted(e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof RuntimeException failure) {
                throw failure;
            } else if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw new IllegalStateException(e);
        }
    }

    /** Like {@link #await}, but gives up on {@code who} after that time. The call goes on. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public static <V> V await(CompletableFuture<V> future, Duration patience, String who) {
        BlockingQueue<Boolean> ended = new LinkedBlockingQueue<>();
        future.whenComplete((value, failure) -> ended.add(true));
        try {
            ShardproofException.require(
                    ended.poll(patience.toMillis(), TimeUnit.MILLISECONDS) != null,
                    ErrorCode.TIMED_OUT,
                    who + ": no answer in time");
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
        return await(future);
    }

    public static void pause(Duration duration) {
        try {
            Thread.sleep(duration.toMillis());
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    public static ShardproofException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new ShardproofException(ErrorCode.UNAVAILABLE, "interrupted", cause);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
