package org.shardproof.host;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Calls a worker's step for its timer. It never overlaps itself and never throws, which would end the timer. */
final class WorkerRun {
    private static final Logger LOG = Logger.getLogger(WorkerRun.class.getName());

    /** Timers fire a moment before the routes of their own server are served. */
    private static final int STARTING_TICKS = 10;

    private final String name;
    private final Runnable step;
    private final BooleanSupplier nodeIsRunning;
    private final AtomicBoolean busy = new AtomicBoolean();
    private String lastFailure = "";
    private long ticks;

    WorkerRun(String name, Runnable step, BooleanSupplier nodeIsRunning) {
        this.name = name;
        this.step = step;
        this.nodeIsRunning = nodeIsRunning;
    }

    void run() {
        if (!nodeIsRunning.getAsBoolean() || !busy.compareAndSet(false, true)) {
            return;
        }
        try {
            ticks++;
            step.run();
            lastFailure = "";
        } catch (RuntimeException | VirtualMachineError e) {
            report(e);
        } finally {
            busy.set(false);
        }
    }

    /** An outage fails every tick in the same way; the log gets it once. */
    private void report(Throwable failure) {
        boolean starting = ticks <= STARTING_TICKS
                && failure instanceof ShardproofException known
                && known.code() == ErrorCode.UNAVAILABLE;
        if (starting || failure.toString().equals(lastFailure) || !nodeIsRunning.getAsBoolean()) {
            return;
        }
        lastFailure = failure.toString();
        if (failure instanceof ShardproofException) {
            LOG.warning(name + ": " + failure.getMessage());
        } else {
            LOG.log(Level.SEVERE, name + " failed", failure);
        }
    }
}
