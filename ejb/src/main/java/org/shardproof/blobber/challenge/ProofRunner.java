package org.shardproof.blobber.challenge;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/**
 * Builds proofs and collects their tickets in the background. Quick proofs, long ones and those of large shards each
 * have an executor of their own, so that a slow proof delays no quick one.
 */
public final class ProofRunner {
    private static final long LONG_BODY_BYTES = 4 << 20;

    /** Waiting this long lets a quick proof be submitted in the step that began it. */
    private static final long WAIT_SECONDS = 3;

    private record Running(
            TicketCollector collector, LimitedExecutor executor, CompletableFuture<TicketCollector.Result> result) {}

    private final NodeClients clients;
    private final Path spool;
    private final Prover prover;
    private final Map<String, Running> running = new HashMap<>();
    private final LimitedExecutor quick;
    private final LimitedExecutor longBodies;
    private final LimitedExecutor largeShards;
    private boolean cleared;

    public ProofRunner(NodeContext node, Prover prover) {
        this.clients = node.clients();
        this.spool = node.directory().resolve("data").resolve("proofs");
        this.prover = prover;
        this.quick = new LimitedExecutor(clients.parallel(), node.settings().get(Setting.CHALLENGE_WORKERS));
        // One at a time, which is what the ledger's deadlines allow for.
        this.longBodies = new LimitedExecutor(clients.parallel(), 1);
        this.largeShards = new LimitedExecutor(clients.parallel(), 1);
    }

    /**
     * Starts these challenges, passes the finished results to {@code store}, and stops the work on any other challenge.
     */
    void advance(List<Challenge> unanswered, BiConsumer<Challenge, TicketCollector.Result> store) {
        clearSpoolOnce();
        Set<String> wanted = unanswered.stream().map(Challenge::id).collect(Collectors.toSet());
        List<Runnable> tasks = new ArrayList<>();
        running.keySet().stream().filter(id -> !wanted.contains(id)).forEach(id -> tasks.add(() -> drop(id)));
        unanswered.forEach(challenge -> tasks.add(() -> begin(challenge)));
        tasks.add(this::awaitQuickOnes);
        unanswered.forEach(challenge -> tasks.add(() -> collect(challenge, store)));
        BestEffort.forEach(tasks, Runnable::run);
    }

    /** Deletes the proofs that a crash left on disk. This is not done at start, when the disk may not be mounted. */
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
            prover.begin(challenge, spool).ifPresent(proof -> {
                try {
                    queue(challenge, new TicketCollector(challenge, proof, clients));
                } catch (ShardproofException noThread) {
                    proof.close();
                    throw noThread;
                }
            });
        }
    }

    private void queue(Challenge challenge, TicketCollector collector) {
        LimitedExecutor executor = executorFor(collector.proof());
        running.put(
                challenge.id(),
                new Running(collector, executor, CompletableFuture.supplyAsync(collector::run, executor)));
    }

    private void awaitQuickOnes() {
        CompletableFuture.allOf(running.values().stream()
                        .filter(current -> current.executor().equals(quick))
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
        PendingProof proof = current.collector().proof();
        ShardproofException noAnswer = result.noAnswer();
        // While validators are down, the proof is kept only if it was slow to read. Any other is built again.
        if (noAnswer != null && proof.isOfLargeShard()) {
            queue(challenge, current.collector());
        } else {
            drop(challenge.id());
        }
        if (noAnswer != null) {
            throw noAnswer;
        }
    }

    /** Does not wait for the spooled proof to be deleted. If that fails, the next start deletes it. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void drop(String challengeId) {
        Running dropped = running.remove(challengeId);
        if (dropped != null) {
            TicketCollector collector = dropped.collector();
            dropped.result()
                    .whenComplete((response, failure) -> collector.proof().close());
            collector.abandon();
        }
    }

    private LimitedExecutor executorFor(PendingProof proof) {
        if (proof.isOfLargeShard() && !proof.isRead()) {
            return largeShards;
        }
        return proof.length() > LONG_BODY_BYTES ? longBodies : quick;
    }
}
