package org.shardproof.client.objects.check;

import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.read.ReadPurchases;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/** The questions to the holder of one slot, and their tally. One thread uses it at a time. */
final class SlotCheck {
    /** A blobber that failed to answer is left alone for so long, since each try may take a minute. */
    private static final Duration BACKOFF = Duration.ofMinutes(5);

    /** What a probe and its proof take on the wire, roughly. */
    private static final int PROBE_BYTES = 500;

    /** {@code status} is {@code SERVED} for a wrong answer, and null for none. */
    record Failure(Probe probe, ProbeAnswer.@Nullable Status status) {}

    private final Allocation allocation;
    private final Allocation.Slot slot;
    private final NodeClients clients;
    private final BlobberClient blobber;
    private final int blocksPerRequest;
    private final RandomGenerator random = new SecureRandom();
    private final Map<Fault.Problem, Long> faults = new EnumMap<>(Fault.Problem.class);
    private long passed;
    private boolean charges;
    private Instant awayUntil = Instant.MIN;
    private String outage = "";

    SlotCheck(Allocation allocation, Allocation.Slot slot, NodeClients clients, int blocksPerRequest) {
        this.allocation = allocation;
        this.slot = slot;
        this.clients = clients;
        this.blobber = clients.blobber(allocation, slot);
        this.blocksPerRequest = blocksPerRequest;
    }

    int slot() {
        return slot.slot();
    }

    PieceChallenge.Party holder() {
        return slot.party();
    }

    /** The first failure of each stretch that has one. */
    Map<ObjectKey, Failure> check(List<Stretch> stretches, CheckRun.Kind kind, LongConsumer done) {
        Deque<Question> waiting = stretches.stream()
                .flatMap(stretch -> stretch.parts(allocation.layout(), slot()).stream()
                        .flatMap(part -> kind == CheckRun.Kind.READ
                                ? Question.reading(stretch, part, blocksPerRequest)
                                : Question.sampling(stretch, part, random)))
                .collect(Collectors.toCollection(ArrayDeque::new));
        Map<ObjectKey, Failure> failures = new HashMap<>();
        while (!waiting.isEmpty()) {
            List<Question> next = takeRequest(waiting);
            ask(
                    next.stream()
                            .filter(question ->
                                    !failures.containsKey(question.stretch().key()))
                            .toList(),
                    failures);
            done.accept(next.stream().mapToLong(Question::covers).sum());
        }
        return failures;
    }

    /** Counts one shard, which passed if {@code problem} is null. */
    void count(Fault.@Nullable Problem problem) {
        if (problem == null) {
            passed++;
        } else {
            faults.merge(problem, 1L, Long::sum);
        }
    }

    CheckRun.Tally tally() {
        return new CheckRun.Tally(
                slot.name(),
                slot.blobberId(),
                slot(),
                passed,
                counted(Fault.Problem.CORRUPT) + counted(Fault.Problem.MISSING),
                counted(Fault.Problem.CATCHING_UP) + counted(Fault.Problem.UNREACHABLE));
    }

    Stream<NotChecked> notChecked() {
        return Stream.of(Fault.Problem.UNREACHABLE, Fault.Problem.CATCHING_UP)
                .filter(faults::containsKey)
                .map(problem -> new NotChecked(
                        slot.name(),
                        slot(),
                        problem,
                        counted(problem),
                        problem == Fault.Problem.UNREACHABLE
                                ? outage
                                : slot.name() + ": it missed a write, and is catching up"));
    }

    private long counted(Fault.Problem problem) {
        return faults.getOrDefault(problem, 0L);
    }

    private List<Question> takeRequest(Deque<Question> waiting) {
        List<Question> taken = new ArrayList<>();
        long blocks = 0;
        long bytes = 0;
        while (!waiting.isEmpty() && taken.size() < Probe.PER_REQUEST) {
            blocks += waiting.element().probe().blocksRead();
            bytes += waiting.element().probe().length();
            if (blocks > Probe.BLOCKS_PER_REQUEST || bytes > (long) blocksPerRequest * Limits.BLOCK_BYTES) {
                break;
            }
            taken.add(waiting.remove());
        }
        return taken;
    }

    private void ask(List<Question> questions, Map<ObjectKey, Failure> failures) {
        List<ProbeAnswer> answers = questions.isEmpty()
                ? List.of()
                : answers(
                        new Probe.Batch(questions.stream().map(Question::probe).toList()));
        for (int i = 0; i < questions.size(); i++) {
            Question question = questions.get(i);
            ProbeAnswer answer = answers.isEmpty() ? null : answers.get(i);
            if (answer == null
                    || answer.status() != ProbeAnswer.Status.SERVED
                    || !question.isRight().test(answer)) {
                failures.putIfAbsent(
                        question.stretch().key(),
                        new Failure(question.probe(), answer == null ? null : answer.status()));
            }
        }
    }

    /** Empty if the blobber gives none. */
    private List<ProbeAnswer> answers(Probe.Batch batch) {
        if (clients.clock().instant().isBefore(awayUntil)) {
            return List.of();
        }
        clients.pace().take(batch.length() + (long) batch.probes().size() * PROBE_BYTES);
        try {
            return paying(batch);
        } catch (ShardproofException e) {
            awayUntil = clients.clock().instant().plus(BACKOFF);
            outage = String.valueOf(e.getMessage());
            return List.of();
        }
    }

    private List<ProbeAnswer> paying(Probe.Batch batch) {
        if (!charges) {
            try {
                return blobber.probe(batch, "");
            } catch (ShardproofException e) {
                charges = e.code() == ErrorCode.NOT_ENOUGH_TOKENS;
                if (!charges) {
                    throw e;
                }
            }
        }
        int blocks = (int) Math.max(1, Limits.blocks(batch.length()));
        return blobber.probe(batch, new ReadPurchases(clients, "").buy(allocation, slot(), blobber, blocks));
    }
}
