package org.shardproof.host;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.node.Node;

/** Calls a worker's step for its timer. It never overlaps itself and never throws, which would end the timer. */
public final class ScheduledWorker {
    /** {@code lastRun} is when a step last ended, in Unix milliseconds, or 0. {@code failure} is that step's, if any. */
    public record State(
            String node,
            String name,
            long periodMillis,
            long lastRun,
            long tookMillis,
            long failures,
            String failure) {}

    private static final Logger LOG = Logger.getLogger(ScheduledWorker.class.getName());

    /** Timers fire a moment before the routes of their own server are served. */
    private static final int STARTING_TICKS = 10;

    private final String name;
    private final Node.Worker worker;
    private final Clock clock;
    private final BooleanSupplier nodeIsRunning;
    private final AtomicBoolean busy = new AtomicBoolean();
    private String lastFailure = "";
    private long ticks;
    private volatile State state;

    ScheduledWorker(String node, Node.Worker worker, Clock clock, BooleanSupplier nodeIsRunning) {
        this.name = node + "/" + worker.name();
        this.worker = worker;
        this.clock = clock;
        this.state = new State(node, worker.name(), worker.period().toMillis(), 0, 0, 0, "");
        this.nodeIsRunning = nodeIsRunning;
    }

    public State state() {
        return state;
    }

    void run() {
        if (!nodeIsRunning.getAsBoolean() || !busy.compareAndSet(false, true)) {
            return;
        }
        long started = clock.millis();
        String failure = "";
        try {
            ticks++;
            worker.step().run();
            lastFailure = "";
        } catch (RuntimeException | VirtualMachineError | LinkageError | AssertionError e) {
            failure = e instanceof ShardproofException known
                    ? known.getMessage()
                    : "it failed unexpectedly; the log has the cause";
            report(e);
        } finally {
            long now = clock.millis();
            state = new State(
                    state.node(),
                    state.name(),
                    state.periodMillis(),
                    now,
                    now - started,
                    state.failures() + (failure.isEmpty() ? 0 : 1),
                    failure);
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
