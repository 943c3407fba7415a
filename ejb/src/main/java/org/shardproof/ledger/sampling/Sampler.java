package org.shardproof.ledger.sampling;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.ValidatorClient;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.worker.BestEffort;

/** The ledger's sampling worker. Where each sample stands is in the database, so a restart only repeats a question. */
public final class Sampler {
    private static final Logger LOG = Logger.getLogger(Sampler.class.getName());
    private static final int RECHECKS_AT_ONCE = 4;

    /** Each answer takes megabytes while it is checked. */
    private static final int CHECKERS_AT_ONCE = 8;

    /** Waiting this long lets a quick recheck end in the step that began it. */
    private static final long WAIT_SECONDS = 3;

    private final NodeContext node;
    private final TransactionScope<SamplingService> scope;
    private final Map<String, RunningRecheck> rechecks = new HashMap<>();
    private final Set<String> submitted = ConcurrentHashMap.newKeySet();

    private record RunningRecheck(SampleEntity row, CompletableFuture<Recheck.Result> result) {}

    public Sampler(NodeContext node, TransactionScope<SamplingService> scope) {
        this.node = node;
        this.scope = scope;
    }

    public void step() {
        BestEffort.forEach(List.<Runnable>of(this::issue, this::collect, this::recheck), Runnable::run);
    }

    /** What the next samples of a blobber could be. */
    public List<Sample> draw(NodeId blobberId, long count) {
        return scope.read(sampling -> sampling.drawFor(blobberId, count, node.random()));
    }

    /** The draw is only a read, so rounds do not wait for it. */
    private void issue() {
        BestEffort.forEach(scope.read(SamplingService::due), id -> {
            List<Sample> drawn = scope.read(sampling -> sampling.next(id, node.random()));
            scope.update(sampling -> sampling.issue(id, drawn, node.random(), node.wallet()));
        });
    }

    private void collect() {
        List<SampleEntity> issued = scope.read(sampling -> sampling.at(SampleEntity.Stage.ISSUED));
        submitted.retainAll(issued.stream().map(row -> row.task().id()).collect(Collectors.toSet()));
        // One checker's tasks are asked for in turn, so that one that hangs holds one thread, and only once.
        Map<NodeId, List<SampleEntity>> byChecker =
                issued.stream().collect(Collectors.groupingBy(row -> row.task().checkerId()));
        Map<String, Check> answers = new ConcurrentHashMap<>();
        node.clients().parallel().drain(List.copyOf(byChecker.entrySet()), CHECKERS_AT_ONCE, checker -> {
            ValidatorClient client =
                    node.clients().validator(scope.read(sampling -> sampling.checker(checker.getKey())));
            try {
                checker.getValue().forEach(row -> answers.put(row.id(), Check.of(row.task(), ask(client, row.task()))));
            } catch (ShardproofException e) {
                LOG.log(Level.FINE, "a checker did not answer", e);
            }
        });
        for (SampleEntity row : issued) {
            Check check = answers.get(row.id());
            if (check != null && check.result() != Check.Result.PENDING) {
                update(row, sampling -> sampling.recordCheck(row.id(), check));
            } else if ((check == null && row.hasStalled()) || scope.read(sampling -> sampling.isOverdue(row))) {
                update(row, sampling -> sampling.reassign(row.id()));
            }
        }
    }

    /** After any failure the task is submitted again, which a checker that has it takes as a question. */
    private SampleStatus ask(ValidatorClient checker, SampleTask task) {
        SampleStatus status = submitted.remove(task.id()) ? checker.sampleStatus(task.id()) : checker.submit(task);
        submitted.add(task.id());
        return status;
    }

    private void recheck() {
        for (SampleEntity row : scope.read(sampling -> sampling.at(SampleEntity.Stage.ACCUSED))) {
            if (!rechecks.containsKey(row.id()) && running() < RECHECKS_AT_ONCE) {
                CompletableFuture<Recheck.Result> begun =
                        node.clients().parallel().start(() -> Recheck.run(node, scope, row));
                rechecks.put(row.id(), new RunningRecheck(row, begun));
                begun.handle((result, failure) -> true)
                        .completeOnTimeout(false, WAIT_SECONDS, TimeUnit.SECONDS)
                        .join();
            }
        }
        BestEffort.forEach(
                rechecks.keySet().stream()
                        .filter(id -> requireNonNull(rechecks.get(id)).result().isDone())
                        .toList(),
                id -> {
                    RunningRecheck begun = requireNonNull(rechecks.remove(id));
                    Recheck.Result result = Parallel.await(begun.result());
                    update(begun.row(), sampling -> sampling.recordRecheck(id, result));
                });
    }

    private long running() {
        return rechecks.values().stream()
                .filter(begun -> !begun.result().isDone())
                .count();
    }

    /** Another of the ledger's servers may have taken the sample further since it was read. */
    private void update(SampleEntity read, Consumer<SamplingService> change) {
        scope.update(sampling -> {
            if (sampling.isUnchanged(read)) {
                change.accept(sampling);
            }
        });
    }
}
