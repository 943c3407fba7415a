package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;

/** The blobbers of one write. One that fails drops out, and so does a straggler that the write can do without. */
public final class Participants {
    private static final Duration GRACE = Duration.ofSeconds(3);

    /** For a blobber that the ledger has not heard from either. */
    private static final Duration SHORT_GRACE = Duration.ofMillis(250);

    /** Longer than any request's own timeout. */
    private static final long UNLIMITED = Duration.ofDays(365).toNanos();

    /**
     * How much longer the write would wait for a blobber, as of some moment. It refills at half the speed of time, so a
     * blobber that is a little late with each of many answers runs out too, and no write takes more than half as long again.
     */
    private record Allowance(long nanos, long asOf) {}

    private final Allocation allocation;
    private final Parallel parallel;
    private final List<Participant> all;
    private final int quorum;
    private final Map<Integer, ShardproofException> failures = new ConcurrentHashMap<>();
    private final Map<Integer, Allowance> allowances = new ConcurrentHashMap<>();
    private volatile boolean waitsForAll;
    private volatile boolean droppedAStraggler;

    /** A straggler is left behind only while {@code quorum} others are up to date and answer. */
    public Participants(Allocation allocation, List<Allocation.Slot> slots, int quorum, NodeClients clients) {
        this.allocation = allocation;
        this.parallel = clients.parallel();
        this.quorum = quorum;
        this.all = slots.stream()
                .map(slot ->
                        new Participant(slot.slot(), slot.blobberId(), slot.name(), clients.blobber(allocation, slot)))
                .toList();
    }

    /** As the ledger showed it when the write began. */
    Allocation allocation() {
        return allocation;
    }

    /** In slot order. */
    public List<Participant> live() {
        return all.stream().filter(this::isLive).toList();
    }

    /** Calls side by side. Those that fail or are left behind drop out, and have no answer in the result. */
    public <V> Map<Participant, V> each(Function<Participant, V> call) {
        Parallel.Results<Participant, V> results = ask(live(), call);
        results.failures().forEach(this::drop);
        return results.values();
    }

    /** Drops stragglers only, and leaves the failures to the caller. The call to a straggler goes on, and its result is ignored. */
    @SuppressWarnings("FutureReturnValueIgnored")
    <V> Parallel.Results<Participant, V> ask(Collection<Participant> asked, Function<Participant, V> call) {
        long start = System.nanoTime();
        BlockingQueue<Participant> ended = new LinkedBlockingQueue<>();
        Map<Participant, CompletableFuture<V>> calls = new LinkedHashMap<>();
        Map<Participant, Long> pending = new LinkedHashMap<>();
        for (Participant participant : asked) {
            pending.put(participant, allowanceAt(start, participant));
            calls.put(participant, start(() -> call.apply(participant)));
        }
        calls.forEach((participant, future) -> future.whenComplete((value, failure) -> ended.add(participant)));
        int answered = 0;
        while (!pending.isEmpty() && (waitsForAll || answered < quorum)) {
            Participant participant = next(ended, UNLIMITED).orElseThrow();
            pending.remove(participant);
            answered += countsForQuorum(participant)
                            && !requireNonNull(calls.get(participant)).isCompletedExceptionally()
                    ? 1
                    : 0;
        }
        long enough = System.nanoTime();
        pending.replaceAll((participant, allowance) -> enough + allowance + (enough - start) / 2);
        awaitStragglers(pending, ended).forEach(calls::remove);
        return Parallel.collect(calls);
    }

    /** A call that gets no thread fails alone, so that a primary can name the secondaries that it did not reach. */
    private <V> CompletableFuture<V> start(Supplier<V> call) {
        try {
            return parallel.start(call);
        } catch (ShardproofException noThread) {
            return CompletableFuture.failedFuture(noThread);
        }
    }

    /** Returns those that were left behind. */
    private List<Participant> awaitStragglers(Map<Participant, Long> deadlines, BlockingQueue<Participant> ended) {
        List<Participant> left = new ArrayList<>();
        while (!deadlines.isEmpty()) {
            long now = System.nanoTime();
            Map.Entry<Participant, Long> first = deadlines.entrySet().stream()
                    .min(Comparator.comparingLong(deadline -> deadline.getValue() - now))
                    .orElseThrow();
            Optional<Participant> answered = next(ended, first.getValue() - now);
            if (answered.isPresent()) {
                long at = System.nanoTime();
                Optional.ofNullable(deadlines.remove(answered.get()))
                        .ifPresent(deadline -> allowances.put(answered.get().slot(), new Allowance(deadline - at, at)));
            } else if (dropStraggler(first.getKey())) {
                left.add(first.getKey());
                deadlines.remove(first.getKey());
            } else {
                first.setValue(now + UNLIMITED);
            }
        }
        return left;
    }

    /** Several files are sent at once, and each may find another blobber slow. */
    private synchronized boolean dropStraggler(Participant straggler) {
        if (!hasQuorumWithout(List.of(straggler))) {
            return false;
        }
        droppedAStraggler = true;
        drop(
                straggler,
                new ShardproofException(
                        ErrorCode.TIMED_OUT, straggler.name() + ": too slow, so the write went on without it"));
        return true;
    }

    /** Whether enough would be left without them. */
    boolean hasQuorumWithout(Collection<Participant> participants) {
        return !waitsForAll
                && all.stream()
                                .filter(participant ->
                                        countsForQuorum(participant) && !participants.contains(participant))
                                .count()
                        >= quorum;
    }

    /** From here on, only a request's own timeout ends the wait for it. */
    void waitForAll() {
        waitsForAll = true;
    }

    boolean droppedAStraggler() {
        return droppedAStraggler;
    }

    void drop(Participant participant, ShardproofException failure) {
        failures.putIfAbsent(participant.slot(), failure);
    }

    List<Participant> all() {
        return all;
    }

    /** Those that answer at all. Waiting once more for one that hangs would only delay the result. */
    List<Participant> reachable() {
        return all.stream()
                .filter(participant -> !failedWith(participant, ErrorCode.TIMED_OUT))
                .toList();
    }

    boolean failedWith(Participant participant, ErrorCode code) {
        ShardproofException failure = failures.get(participant.slot());
        return failure != null && failure.code() == code;
    }

    List<String> problems() {
        return new TreeMap<>(failures)
                .values().stream().map(ShardproofException::getMessage).toList();
    }

    private boolean isLive(Participant participant) {
        return !failures.containsKey(participant.slot());
    }

    /** One that is behind takes uploads as fast as any, and then cannot commit. */
    private boolean countsForQuorum(Participant participant) {
        Allocation.Slot slot = allocation.slot(participant.slot());
        return isLive(participant)
                && !participant.isPrimary()
                && (slot.state() == SlotState.HEALTHY || slot.state() == SlotState.VERIFYING);
    }

    private long allowanceAt(long now, Participant participant) {
        Allocation.Slot slot = allocation.slot(participant.slot());
        RepairOrder order = slot.repair();
        boolean away = slot.state() == SlotState.OFFLINE
                || (slot.state() == SlotState.REPAIRING
                        && order != null
                        && !order.targetId().equals(participant.id()));
        long full = (away ? SHORT_GRACE : GRACE).toNanos();
        Allowance last = allowances.getOrDefault(participant.slot(), new Allowance(full, now));
        return Math.min(full, last.nanos() + (now - last.asOf()) / 2);
    }

    private static Optional<Participant> next(BlockingQueue<Participant> ended, long nanos) {
        try {
            return Optional.ofNullable(ended.poll(Math.max(0, nanos), TimeUnit.NANOSECONDS));
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }
}
