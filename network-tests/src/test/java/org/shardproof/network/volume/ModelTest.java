package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.volume.ModelWrites.Write;
import org.shardproof.simulation.ambient.Packs;

/**
 * A volume behaves as a list of trees does. In each round some writers, readers and pruners run side by side, and one of them
 * may be killed. {@code -Dmodel.seeds} and {@code -Dmodel.first} choose the seeds.
 */
class ModelTest extends VolumeFixture {
    private static final boolean SOAK = Boolean.getBoolean("shardproof.soak");
    private static final int ROUNDS = SOAK ? 10 : 5;
    private static final Set<ErrorCode> REFUSALS = Set.of(
            ErrorCode.NOT_FOUND,
            ErrorCode.DUPLICATE_FILE,
            ErrorCode.DIRECTORY_EXISTS,
            ErrorCode.INVALID_PARAMETERS,
            ErrorCode.INVALID_OPERATION);

    /** {@code failure} is null if there is a value. */
    private record Outcome<T>(T value, ShardproofException failure, boolean killed) {}

    private final List<String> story = new ArrayList<>();
    private final Map<String, Long> snapshots = new TreeMap<>();
    private final List<Storage> computers = new ArrayList<>();

    /** Run when all of a round has ended, and the model has caught up. */
    private final List<Runnable> checks = new ArrayList<>();

    private final List<Future<?>> running = new ArrayList<>();
    private Random random;
    private ModelWrites model;
    private List<Long> kept = List.of();
    private int paths;

    /** The versions below this may have expired. */
    private long expiredBelow;

    private int victim;

    static LongStream seeds() {
        long first = Long.getLong("model.first", 1);
        return LongStream.range(first, first + Long.getLong("model.seeds", SOAK ? 100 : 1));
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 2));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachVersionIsItsCommandAppliedToTheOneBefore(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
        model = new ModelWrites(random, this::newPath);
        // The least pack counts as small only beside the larger of these.
        Packs.limitTo(seed % 3 == 0 ? 640 << 10 : 40 << 10);
        Stream.generate(() -> through(net.http)).limit(6).forEach(computers::add);
        storage.history().setKeep(Duration.ofHours(1));
        net.interleave();
        try {
            for (int round = 0; round < ROUNDS; round++) {
                playRound();
            }
            storage.history().prune();
            versions().forEach(this::checkReadsBack);
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("seed " + seed + ":\n" + String.join("\n", story), e);
        }
    }

    private void playRound() {
        int before = model.latest();
        story.add("-- at version " + before + ", keeping " + kept + " and " + snapshots);
        if (random.nextInt(8) == 0) {
            story.add("two hours pass, so writers prune");
            net.skip(Duration.ofHours(2));
            expiredBelow = before;
        }
        victim = before > 0 && random.nextInt(3) == 0 ? random.nextInt(3) : -1;
        Map<Write, Future<Outcome<Long>>> writes = new LinkedHashMap<>();
        int pruners = before == 0 ? 0 : List.of(0, 0, 1, 1, 1, 2).get(random.nextInt(6));
        IntStream.range(0, pruners).forEach(any -> startPrune(before));
        for (int left = before == 0 ? 1 : random.nextInt(1, 4); left > 0; left--) {
            Write write = before == 0 ? model.put() : model.any(kept);
            writes.put(write, start(write.what(), write.run()::applyAsLong));
        }
        if (before > 0) {
            startRead(before);
            changeSnapshots();
        }
        running.forEach(Parallel::await);
        running.clear();
        // What a killed writer has sent to the ledger may count yet.
        net.advance(TestNetwork.ROUND.multipliedBy(victim < 0 ? 0 : 2));

        List<Long> keptBefore = kept;
        List<History.Version> history = storage.history().versions();
        kept = history.stream().map(History.Version::number).toList();
        catchUp(writes);
        writes.forEach((write, outcome) -> checkOutcome(write, Parallel.await(outcome), before));
        checks.forEach(Runnable::run);
        checks.clear();
        checkHistory(history, keptBefore, before);
        kept.stream()
                .filter(number -> number > before || (pruners > 0 && random.nextInt(3) == 0))
                .forEach(this::checkReadsBack);
    }

    /** A version that no writer claims is the killed one's. */
    private void catchUp(Map<Write, Future<Outcome<Long>>> writes) {
        Map<Write, Outcome<Long>> left = new LinkedHashMap<>();
        writes.forEach((write, outcome) -> left.put(write, Parallel.await(outcome)));
        while (model.latest() < kept.get(0)) {
            Long next = model.latest() + 1L;
            Write maker = left.keySet().stream()
                    .filter(write -> next.equals(left.get(write).value()))
                    .findFirst()
                    .or(() -> left.keySet().stream()
                            .filter(write -> left.get(write).killed())
                            .findFirst())
                    .orElseThrow(() -> new AssertionError("nobody made version " + next));
            left.remove(maker);
            model.apply(maker);
        }
        assertThat(left.values())
                .as("writes whose versions are not there")
                .allMatch(outcome -> outcome.value() == null || outcome.value() == 0);
    }

    /** A write that made no version must have been right to, at some version that was current while it ran. */
    private void checkOutcome(Write write, Outcome<Long> outcome, int before) {
        List<Integer> met =
                IntStream.rangeClosed(before, model.latest()).boxed().toList();
        if (outcome.failure() != null && !outcome.killed()) {
            boolean rightly = met.stream()
                    .anyMatch(at -> write.effect().apply(at).isEmpty()
                            || wasPruned(write.source().applyAsInt(at)));
            if (!rightly || !REFUSALS.contains(outcome.failure().code())) {
                throw outcome.failure();
            }
        } else if (outcome.failure() == null && outcome.value() == 0) {
            assertThat(met)
                    .as(write.what() + " changes nothing")
                    .anyMatch(at -> write.effect().apply(at).equals(Optional.of(model.version(at))));
        }
    }

    private void checkHistory(List<History.Version> history, List<Long> keptBefore, int before) {
        for (History.Version version : history) {
            assertThat(List.of(version.added(), version.changed(), version.removed()))
                    .as("the counts of version " + version.number())
                    .isEqualTo(model.version(version.number()).changesSince(model.version(version.number() - 1)));
        }
        assertThat(history.stream()
                        .flatMap(version -> version.names().stream().map(name -> Map.entry(name, version.number()))))
                .containsExactlyInAnyOrderElementsOf(snapshots.entrySet());
        assertThat(Stream.concat(
                        keptBefore.stream(),
                        LongStream.rangeClosed(before + 1, model.latest()).boxed()))
                .as("dropped versions have expired")
                .allMatch(number -> kept.contains(number) || number < expiredBelow);
    }

    private void checkReadsBack(long number) {
        assertThat(hashesOf(storage.at(Long.toString(number))))
                .as("version " + number)
                .isEqualTo(model.version(number).hashes());
    }

    private void startPrune(int before) {
        boolean all = random.nextBoolean();
        Set<Long> named = Set.copyOf(snapshots.values());
        Future<Outcome<History.Pruned>> prune = start(
                all ? "prune of all history" : "prune",
                computer -> all
                        ? computer.history().prune(Duration.ZERO)
                        : computer.history().prune());
        checks.add(() -> {
            expiredBelow = all ? model.latest() : expiredBelow;
            unlessKilled(prune).ifPresent(pruned -> {
                assertThat(pruned.warnings()).noneMatch(warning -> warning.contains("pack"));
                assertThat(kept).allMatch(number -> !all || number >= before || named.contains(number));
            });
        });
    }

    private void startRead(int before) {
        long number = kept.get(random.nextInt(kept.size()));
        int kind = random.nextInt(5);
        if (kind < 2) {
            Future<Outcome<Map<String, String>>> get = start("get", this::hashesOf);
            checks.add(() -> unlessKilled(get)
                    .ifPresent(got -> assertThat(IntStream.rangeClosed(before, model.latest())
                                    .mapToObj(at -> model.version(at).hashes()))
                            .contains(got)));
        } else if (kind < 4) {
            Future<Outcome<Map<String, String>>> get =
                    start("get at " + number, computer -> hashesOf(computer.at(Long.toString(number))));
            checks.add(() -> {
                ShardproofException failure = Parallel.await(get).failure();
                if (failure == null || failure.code() != ErrorCode.NOT_FOUND || !wasPruned(number)) {
                    unlessKilled(get)
                            .ifPresent(got -> assertThat(got)
                                    .isEqualTo(model.version(number).hashes()));
                }
            });
        } else {
            Future<Outcome<History.Space>> space =
                    start("space", computer -> computer.history().space());
            checks.add(() -> unlessKilled(space)
                    .ifPresent(found -> assertThat(found.current()).isPositive()));
        }
    }

    /** It is never killed, and comes last in the checks, so those before see the names as they were. */
    private void changeSnapshots() {
        String name = "name-" + random.nextInt(2);
        if (random.nextInt(4) == 0) {
            boolean taken = snapshots.containsKey(name);
            Future<Outcome<Long>> change = start(
                    (taken ? "end of " : "snapshot ") + name,
                    computer -> taken
                            ? computer.history().deleteSnapshot(name)
                            : computer.history().snapshot(name),
                    false);
            checks.add(() -> unlessKilled(change)
                    .ifPresent(number -> snapshots.compute(name, (any, old) -> taken ? null : number)));
        }
    }

    private <T> Future<Outcome<T>> start(String what, Function<Storage, T> work) {
        return start(what, work, running.size() == victim);
    }

    /** A killed client sends nothing from some request on, which itself may have arrived. */
    private <T> Future<Outcome<T>> start(String what, Function<Storage, T> work, boolean doomed) {
        AtomicInteger left = new AtomicInteger(random.nextInt(1, random.nextBoolean() ? 90 : 400));
        boolean arrives = random.nextBoolean();
        Storage computer = !doomed
                ? computers.get(running.size() % computers.size())
                : through(call -> {
                    int after = left.decrementAndGet();
                    ShardproofException.require(after > 0 || (after == 0 && arrives), ErrorCode.UNAVAILABLE, "killed");
                    Transport.Reply reply = net.http.send(call);
                    ShardproofException.require(left.get() > 0, ErrorCode.UNAVAILABLE, "killed");
                    return reply;
                });
        Duration delay = Duration.ofMillis(random.nextInt(random.nextBoolean() ? 300 : 8000));
        Future<Outcome<T>> outcome = owner.clients.parallel().start(() -> {
            net.advance(delay);
            try {
                T value = work.apply(computer);
                story.add(what + (value instanceof Map ? "" : ": " + value));
                return new Outcome<>(value, null, false);
            } catch (ShardproofException e) {
                story.add(what + (left.get() <= 0 ? " is killed" : " fails: " + e.getMessage()));
                return new Outcome<>(null, e, left.get() <= 0);
            }
        });
        running.add(outcome);
        return outcome;
    }

    private static <T> Optional<T> unlessKilled(Future<Outcome<T>> future) {
        Outcome<T> outcome = Parallel.await(future);
        if (outcome.failure() != null && !outcome.killed()) {
            throw outcome.failure();
        }
        return Optional.ofNullable(outcome.value());
    }

    private boolean wasPruned(long number) {
        return number > 0 && !kept.contains(number);
    }

    private Map<String, String> hashesOf(Storage from) {
        Path copy = newPath();
        from.get("/", copy, Progress.NONE);
        return ModelTree.hashesIn(copy);
    }

    private Path newPath() {
        return directory.resolve("local-" + paths++);
    }
}
