package org.shardproof.simulation.cluster;

import java.util.function.BooleanSupplier;
import org.shardproof.node.Node;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** Runs one worker of one process, once a period. A test can pause it, and take its steps by hand. */
public final class WorkerTimer {
    private final World world;
    private final Scheduler scheduler;
    private final Life life;
    private final Node.Worker worker;
    private final BooleanSupplier nodeIsRunning;
    private boolean paused;
    private boolean busy;

    WorkerTimer(World world, Node.Worker worker, BooleanSupplier nodeIsRunning) {
        this.world = world;
        this.scheduler = world.scheduler();
        this.life = scheduler.life();
        this.worker = worker;
        this.nodeIsRunning = nodeIsRunning;
    }

    /** Returns once a step that is under way has ended. */
    public void pause() {
        paused = true;
        scheduler.await(() -> !busy, Scheduler.FOREVER);
    }

    public void resume() {
        paused = false;
    }

    /** Takes one step now, whether paused or not, and throws what the step throws. */
    public void step() {
        while (busy) {
            scheduler.await(() -> !busy, Scheduler.FOREVER);
        }
        busy = true;
        try {
            scheduler.as(life, () -> {
                worker.step().run();
                return worker;
            });
        } finally {
            busy = false;
        }
    }

    /** Like the product's timers, it carries on after a step that fails. */
    void schedule(long delay) {
        scheduler.start(life, delay, () -> {
            long due = scheduler.now() + worker.period().toMillis();
            try {
                if (!paused && nodeIsRunning.getAsBoolean()) {
                    step();
                }
            } catch (RuntimeException e) {
                scheduler.requireAlive();
                Failures.note(world, worker.name(), e);
            }
            schedule(Math.max(0, due - scheduler.now()));
        });
    }
}
