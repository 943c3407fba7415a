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
 * Takes the first answers that are enough. Asking everybody every time would waste traffic, so the winners of one race
 * are asked alone for a while, until one of them fails or slows down.
 */
final class HedgedReads {
    private static final int RUNS_PER_RACE = 32;
    private static final long LEAST_PATIENCE_NANOS = 200_000_000;

    private record Answer(int slot, CompletableFuture<byte[]> blocks) {}

    private record Winners(List<Integer> slots, long nanos) {}

    private final Parallel parallel;
    private final AtomicInteger runs = new AtomicInteger();

    /** Sources that lost a race and have still not answered. They sit the next one out. */
    private final Set<Integer> lagging = ConcurrentHashMap.newKeySet();

    private volatile @Nullable Winners winners;

    HedgedReads(Parallel parallel) {
        this.parallel = parallel;
    }

    /** Fewer than {@code needed} values come back only once every source has answered or failed. */
    Parallel.Results<Integer, byte[]> run(List<Integer> sources, int needed, IntFunction<byte[]> ask) {
        Winners known = runs.incrementAndGet() % RUNS_PER_RACE == 0 ? null : winners;
        List<Integer> first = known == null
                ? sources.stream().filter(slot -> !lagging.contains(slot)).toList()
                : known.slots();
        long started = System.nanoTime();
        BlockingQueue<Answer> answers = new LinkedBlockingQueue<>();
        Map<Integer, CompletableFuture<byte[]>> asked = new HashMap<>();
        Consumer<List<Integer>> launch =
                slots -> slots.forEach(slot -> asked.computeIfAbsent(slot, any -> begin(slot, ask, answers)));
        launch.accept(first.size() < needed ? sources : first);

        Parallel.Results<Integer, byte[]> got = new Parallel.Results<>(new HashMap<>(), new HashMap<>());
        while (got.values().size() < needed
                && got.values().size() + got.failures().size() < sources.size()) {
            Answer answer = next(answers, Math.max(LEAST_PATIENCE_NANOS, known == null ? 0 : 3 * known.nanos()));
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
        asked.forEach(this::noteIfLagging);
        winners = got.values().size() < needed
                ? null
                : new Winners(List.copyOf(got.values().keySet()), System.nanoTime() - started);
        return got;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private CompletableFuture<byte[]> begin(int slot, IntFunction<byte[]> ask, Queue<Answer> answers) {
        CompletableFuture<byte[]> blocks = parallel.start(() -> ask.apply(slot));
        blocks.whenComplete((value, failure) -> answers.add(new Answer(slot, blocks)));
        return blocks;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void noteIfLagging(int slot, CompletableFuture<byte[]> blocks) {
        if (!blocks.isDone()) {
            lagging.add(slot);
            blocks.whenComplete((value, failure) -> lagging.remove(slot));
        }
    }

    private static @Nullable Answer next(BlockingQueue<Answer> answers, long patienceNanos) {
        try {
            return answers.poll(patienceNanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }
}
