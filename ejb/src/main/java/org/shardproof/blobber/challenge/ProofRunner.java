package org.shardproof.blobber.challenge;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.worker.BestEffort;

/** The proofs that are under way. They run in the background, in lanes, so that a slow one holds up no quick one. */
final class ProofRunner {
    private static final long LONG_BODY_BYTES = 4 << 20;

    /** Waiting this long lets a quick proof be submitted in the step that began it. */
    private static final long WAIT_SECONDS = 3;

    private record Running(
            TicketCollector attempt, LimitedExecutor lane, CompletableFuture<TicketCollector.Result> result) {}

    private final NodeClients clients;
    private final Path spool;
    private final BiFunction<Challenge, Path, Optional<PendingProof>> prover;
    private final Map<String, Running> running = new HashMap<>();
    private final LimitedExecutor quick;
    private final LimitedExecutor longBodies;
    private final LimitedExecutor largeShards;
    private boolean cleared;

    ProofRunner(
            NodeClients clients, long workers, Path spool, BiFunction<Challenge, Path, Optional<PendingProof>> prover) {
        this.clients = clients;
        this.spool = spool;
        this.prover = prover;
        this.quick = new LimitedExecutor(clients.parallel(), workers);
        // One at a time, which is what the ledger's deadlines allow for.
        this.longBodies = new LimitedExecutor(clients.parallel(), 1);
        this.largeShards = new LimitedExecutor(clients.parallel(), 1);
    }

    /** Begins these challenges, hands over the results that are ready, and drops the work on any others. */
    void advance(List<Challenge> unanswered, BiConsumer<Challenge, TicketCollector.Result> store) {
        clearSpoolOnce();
        Set<String> wanted = unanswered.stream().map(Challenge::id).collect(Collectors.toSet());
        List<Runnable> chores = new ArrayList<>();
        running.keySet().stream().filter(id -> !wanted.contains(id)).forEach(id -> chores.add(() -> drop(id)));
        unanswered.forEach(challenge -> chores.add(() -> begin(challenge)));
        chores.add(this::awaitQuickOnes);
        unanswered.forEach(challenge -> chores.add(() -> collect(challenge, store)));
        BestEffort.forEach(chores, Runnable::run);
    }

    /** Of what a crash left. Not at the start, when the disk may not be mounted. */
    private void clearSpoolOnce() {
        try {
            if (!cleared) {
                DurableFiles.deleteTree(spool);
                cleared = true;
            }
        } catch (IOException e) {
            throw ShardproofException.io("clear the spooled proofs", e);
        }
    }

    private void begin(Challenge challenge) {
        if (!running.containsKey(challenge.id())) {
            prover.apply(challenge, spool)
                    .ifPresent(proof -> queue(challenge, new TicketCollector(challenge, proof, clients)));
        }
    }

    private void queue(Challenge challenge, TicketCollector attempt) {
        LimitedExecutor lane = laneOf(attempt.proof());
        running.put(challenge.id(), new Running(attempt, lane, CompletableFuture.supplyAsync(attempt::run, lane)));
    }

    private void awaitQuickOnes() {
        CompletableFuture.allOf(running.values().stream()
                        .filter(current -> current.lane().equals(quick))
                        .map(Running::result)
                        .toArray(CompletableFuture<?>[]::new))
                .handle((none, failure) -> true)
                .completeOnTimeout(false, WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private void collect(Challenge challenge, BiConsumer<Challenge, TicketCollector.Result> store) {
        Running current = running.get(challenge.id());
        if (current == null || !current.result().isDone()) {
            return;
        }
        if (current.result().isCompletedExceptionally()) {
            drop(challenge.id());
        }
        TicketCollector.Result result = Parallel.await(current.result());
        store.accept(challenge, result);
        PendingProof proof = current.attempt().proof();
        ShardproofException silence = result.silence();
        // Only a leaf that was slow to read is worth its room while validators are away.
        if (silence != null && proof.isOfLargeShard()) {
            queue(challenge, current.attempt());
        } else {
            drop(challenge.id());
        }
        if (silence != null) {
            throw silence;
        }
    }

    /** Nobody waits for the clearing: a file that it fails to delete goes at the next start. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void drop(String challengeId) {
        Running dropped = running.remove(challengeId);
        if (dropped != null) {
            TicketCollector attempt = dropped.attempt();
            dropped.result().whenComplete((response, failure) -> attempt.proof().close());
            attempt.abandon();
        }
    }

    private LimitedExecutor laneOf(PendingProof proof) {
        if (proof.isOfLargeShard() && !proof.isRead()) {
            return largeShards;
        }
        return proof.length() > LONG_BODY_BYTES ? longBodies : quick;
    }
}
