package org.shardproof.simulation.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.repair.SlotRebuild;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.scrub.Scrubber;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/**
 * Stands in for Jakarta Batch: the steps of {@code rebuild-slot} and {@code scrub-blobber}, in chunks so short that a
 * few files pass a checkpoint. Like the job repository, it outlives a crash.
 */
final class Jobs implements BlobberJobs {
    private static final int CHUNK = 2;

    private static final class Execution {
        final Life life;
        final Consumer<Execution> job;
        String checkpoint;
        State state = State.RUNNING;
        boolean stopping;

        Execution(Life life, Consumer<Execution> job, String checkpoint) {
            this.life = life;
            this.job = job;
            this.checkpoint = checkpoint;
        }

        void requireWanted() {
            ShardproofException.require(!stopping, ErrorCode.UNAVAILABLE, "the job was stopped");
        }
    }

    private final World world;
    private final Supplier<Blobber> blobber;
    private final List<Execution> executions = new ArrayList<>();

    Jobs(World world, Supplier<Blobber> blobber) {
        this.world = world;
        this.blobber = blobber;
    }

    @Override
    public long start(String blobberName, RepairOrder order) {
        world.trace().tell("rebuilds slot " + order.slot() + " for " + order.reason());
        return launch(execution -> rebuild(order, execution), "");
    }

    @Override
    public long startScrub(String blobberName) {
        return launch(this::scrub, "");
    }

    @Override
    public long restart(long executionId) {
        return launch(execution(executionId).job, execution(executionId).checkpoint);
    }

    @Override
    public void stop(long executionId) {
        execution(executionId).stopping = true;
    }

    @Override
    public State state(long executionId, String subject) {
        Execution execution = execution(executionId);
        return execution.state == State.RUNNING && !execution.life.isAlive() ? State.INTERRUPTED : execution.state;
    }

    private Execution execution(long id) {
        return executions.get((int) id - 1);
    }

    private long launch(Consumer<Execution> job, String checkpoint) {
        Scheduler scheduler = world.scheduler();
        scheduler.requireAlive();
        Execution execution = new Execution(scheduler.life(), job, checkpoint);
        executions.add(execution);
        scheduler.start(scheduler.life(), world.random().nextInt(500), () -> {
            try {
                job.accept(execution);
                scheduler.requireAlive();
                execution.state = State.COMPLETED;
            } catch (RuntimeException e) {
                scheduler.requireAlive();
                execution.state = State.INTERRUPTED;
                Failures.note(world, "a job", e);
            }
        });
        return executions.size();
    }

    private void rebuild(RepairOrder order, Execution execution) {
        SlotRebuild rebuild = blobber.get().rebuilds().open(order.allocationId(), order.id());
        while (true) {
            List<ObjectRecord> files = rebuild.filesAfter(execution.checkpoint).objects().stream()
                    .limit(CHUNK)
                    .toList();
            if (files.isEmpty()) {
                break;
            }
            List<SlotRebuild.Rebuilt> shards = files.stream()
                    .flatMap(file -> rebuild.rebuildIfNeeded(file).stream())
                    .toList();
            if (!shards.isEmpty()) {
                rebuild.install(shards);
                world.trace().count(Count.SHARDS_REBUILT, shards.size());
            }
            world.scheduler().requireAlive();
            execution.checkpoint = rebuild.cursorOf(files.get(files.size() - 1));
            execution.requireWanted();
        }
        rebuild.adoptTree(execution::requireWanted);
    }

    private void scrub(Execution execution) {
        ScrubScheduler scrubs = blobber.get().scrubs();
        Scrubber scrub = scrubs.open();
        for (List<Scrubber.Position> page = scrub.after(scrubs.position());
                !page.isEmpty();
                page = scrub.after(page.get(page.size() - 1))) {
            scrubs.record(scrub, page.stream().map(scrub::check).toList());
            execution.requireWanted();
        }
    }
}
