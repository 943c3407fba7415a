package org.shardproof.client.objects.read;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ShardproofException;

/**
 * Reads from whichever sources answer first. Asking all of them every time would waste traffic, so the fastest ones
 * are asked alone for a while. The others are asked too as soon as one of those fails or slows down.
 */
final class HedgedReads {
    private static final int READS_PER_PROBE = 32;
    private static final long MIN_HEDGE_DELAY_NANOS = 200_000_000;
    private static final long PATIENCE_NANOS = 1_500_000_000;

    private record Answer(int slot, CompletableFuture<byte[]> blocks) {}

    private record Fastest(List<Integer> slots, long nanos) {}

    private final Parallel parallel;
    private final AtomicInteger runs = new AtomicInteger();

    /** Sources that have still not answered an earlier read. The next probe of all sources leaves them out. */
    private final Set<Integer> unanswered = ConcurrentHashMap.newKeySet();

    private volatile @Nullable Fastest fastest;

    HedgedReads(Parallel parallel) {
        this.parallel = parallel;
    }

    /** Fewer than {@code needed} values come back only once every source has answered or failed. */
    Parallel.Results<Integer, byte[]> run(List<Integer> sources, int needed, IntFunction<byte[]> ask) {
        Fastest known = runs.incrementAndGet() % READS_PER_PROBE == 0 ? null : fastest;
        List<Integer> first = known == null
                ? sources.stream().filter(slot -> !unanswered.contains(slot)).toList()
                : known.slots();
        long started = System.nanoTime();
        Parallel.Results<Integer, byte[]> got = race(
                first, sources, needed, Math.max(MIN_HEDGE_DELAY_NANOS, known == null ? 0 : 3 * known.nanos()), ask);
        fastest = got.values().size() < needed
                ? null
                : new Fastest(List.copyOf(got.values().keySet()), System.nanoTime() - started);
        return got;
    }

    /** For a small read, which must not wait out a source that hangs: asks the first ones, and the others only after a while. */
    Parallel.Results<Integer, byte[]> runInOrder(List<Integer> sources, int needed, IntFunction<byte[]> ask) {
        return race(sources.subList(0, needed), sources, needed, PATIENCE_NANOS, ask);
    }

    boolean isUnanswered(int source) {
        return unanswered.contains(source);
    }

    private Parallel.Results<Integer, byte[]> race(
            List<Integer> first, List<Integer> sources, int needed, long delayNanos, IntFunction<byte[]> ask) {
        BlockingQueue<Answer> answers = new LinkedBlockingQueue<>();
        Map<Integer, CompletableFuture<byte[]>> asked = new HashMap<>();
        Consumer<List<Integer>> launch =
                slots -> slots.forEach(slot -> asked.computeIfAbsent(slot, any -> begin(slot, ask, answers)));
        launch.accept(first.size() < needed ? sources : first);

        Parallel.Results<Integer, byte[]> got = new Parallel.Results<>(new HashMap<>(), new HashMap<>());
        while (got.values().size() < needed
                && got.values().size() + got.failures().size() < sources.size()) {
            Answer answer = next(answers, delayNanos);
            try {
                if (answer != null) {
                    got.values().put(answer.slot(), Parallel.await(answer.blocks()));
                    continue;
                }
            } catch (ShardproofException e) {
                got.failures().put(requireNonNull(answer).slot(), e);
            }
            launch.accept(sources);
        }
        asked.forEach(this::noteIfUnanswered);
        return got;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private CompletableFuture<byte[]> begin(int slot, IntFunction<byte[]> ask, Queue<Answer> answers) {
        CompletableFuture<byte[]> blocks = parallel.startOrRun(() -> ask.apply(slot));
        blocks.whenComplete((value, failure) -> answers.add(new Answer(slot, blocks)));
        return blocks;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void noteIfUnanswered(int slot, CompletableFuture<byte[]> blocks) {
        if (!blocks.isDone()) {
            unanswered.add(slot);
            blocks.whenComplete((value, failure) -> unanswered.remove(slot));
        }
    }

    private static @Nullable Answer next(BlockingQueue<Answer> answers, long timeoutNanos) {
        try {
            return answers.poll(timeoutNanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }
}
