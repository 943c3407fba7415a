package org.shardproof.simulation.time;

import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Runs one task at a time, in an order that follows from the seed. A task has a real thread, so the product's blocking
 * code runs as it is, but only the thread with the baton moves. A <i>step</i> is what a task does between two waits.
 * Time is in milliseconds, and passes only between steps.
 */
public final class Scheduler {
    public static final long FOREVER = Long.MAX_VALUE;

    private static final Duration STUCK_AFTER = Duration.ofMinutes(2);

    private static final ExecutorService THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "simulation");
        thread.setDaemon(true);
        thread.setContextClassLoader(Scheduler.class.getClassLoader());
        return thread;
    });

    /** Thrown at a check that would have to wait for a lock. */
    public static final class Busy extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private static final class Task {
        final Runnable work;
        final Semaphore baton = new Semaphore(0);
        Life life;
        BooleanSupplier awaited = () -> false;

        @Nullable
        Thread thread;

        /** Tells the wake-up that counts from those that it has overtaken. */
        long turn;

        Task(Life life, Runnable work) {
            this.life = life;
            this.work = work;
        }
    }

    private record WakeUp(long time, long lot, Task task, long turn) {}

    private final Queue<WakeUp> wakeUps =
            new PriorityQueue<>(Comparator.comparingLong(WakeUp::time).thenComparingLong(WakeUp::lot));
    private final Set<Task> waiting = new LinkedHashSet<>();
    private final Semaphore finished = new Semaphore(0);
    private final RandomGenerator lots;
    private final Life outside = new Life("simulation", new SkewedClock(this));
    private Task current = new Task(outside, () -> {});
    private Runnable check = () -> {};
    private Optional<Throwable> failure = Optional.empty();
    private long now;
    private volatile long steps;
    private boolean checking;
    private boolean halted;
    private boolean jitter = true;
    private volatile boolean interrupted;
    private @Nullable Task caller;

    public Scheduler(long startMillis, RandomGenerator lots) {
        this.now = startMillis;
        this.lots = lots;
    }

    public long now() {
        return now;
    }

    public long steps() {
        return steps;
    }

    /** The process whose code is running. */
    public Life life() {
        return current.life;
    }

    public boolean isAlive() {
        return current.life.isAlive() && !halted;
    }

    public boolean isChecking() {
        return checking;
    }

    public void requireAlive() {
        if (current == caller && failure.isPresent()) {
            throw new AssertionError("another task has failed", failure.get());
        } else if (!isAlive()) {
            throw new Life.Ended();
        }
    }

    /** Whether messages and locks are now and then delayed for no reason, which lets tasks overtake each other. */
    public boolean hasJitter() {
        return jitter;
    }

    public void setJitter(boolean on) {
        jitter = on;
    }

    public void afterEachStep(Runnable invariants) {
        check = invariants;
    }

    /** Runs until {@code script} ends or any task throws, and returns what was thrown. */
    public Optional<Throwable> run(Runnable script) {
        start(0, () -> {
            script.run();
            halted = true;
        });
        return finish();
    }

    /** Instead of {@link #run}: makes the calling thread a task of that process. The others run whenever it waits. */
    public void enter(Life life) {
        current = new Task(life, () -> {});
        current.thread = Thread.currentThread();
        caller = current;
    }

    /** Ends all tasks, for the thread that has entered, and returns what any of them threw. */
    public Optional<Throwable> leave() {
        halted = true;
        return finish();
    }

    private Optional<Throwable> finish() {
        handOver(next());
        acquireUnlessStuck(finished);
        return failure;
    }

    /** An interrupt, which is how a test is timed out, fails the run at its next step. */
    private void acquireUnlessStuck(Semaphore signal) {
        for (long seen = steps; ; seen = steps) {
            try {
                if (signal.tryAcquire(STUCK_AFTER.toSeconds(), TimeUnit.SECONDS)) {
                    return;
                } else if (steps == seen) {
                    Error stuck = new AssertionError("a task loops, or blocks in a call that the weaver does not know");
                    stuck.setStackTrace(Objects.requireNonNull(current.thread).getStackTrace());
                    throw stuck;
                }
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
    }

    /** Starts a task that belongs to no process. */
    public void start(long delay, Runnable work) {
        start(outside, delay, work);
    }

    public void start(Life life, long delay, Runnable work) {
        wake(new Task(life, work), now + delay);
    }

    /** Lends the current task to another process, as a request does. */
    public <T> T as(Life life, Supplier<T> work) {
        Task task = current;
        Life own = task.life;
        task.life = life;
        try {
            return work.get();
        } finally {
            task.life = own;
        }
    }

    public void sleep(long millis) {
        await(() -> false, millis);
    }

    /** Lets other tasks run until the condition has held, or the time is over. */
    public void await(BooleanSupplier condition, long millis) {
        requireAlive();
        if (condition.getAsBoolean()) {
            return;
        } else if (checking) {
            throw new Busy();
        }
        Task task = current;
        task.awaited = condition;
        waiting.add(task);
        if (millis != FOREVER) {
            wake(task, now + millis);
        }
        Task next = next();
        if (next != task) {
            handOver(next);
            if (task == caller) {
                acquireUnlessStuck(task.baton);
            } else {
                task.baton.acquireUninterruptibly();
            }
        }
        requireAlive();
    }

    private void wake(Task task, long time) {
        wakeUps.add(new WakeUp(time, lots.nextLong(), task, task.turn));
    }

    private void handOver(@Nullable Task next) {
        if (next == null) {
            finished.release();
        } else if (next.thread == null) {
            THREADS.execute(() -> carry(next));
        } else {
            next.baton.release();
        }
    }

    /** A thread whose task has ended takes the next itself if that is new, which saves a switch. */
    private void carry(Task first) {
        Task task = first;
        do {
            task.thread = Thread.currentThread();
            try {
                task.work.run();
            } catch (RuntimeException | Error e) {
                if (isAlive()) {
                    fail(e);
                }
            }
            task = next();
        } while (task != null && task.thread == null);
        handOver(task);
    }

    private @Nullable Task next() {
        checkStep();
        waiting.removeIf(task -> {
            boolean due = halted || !task.life.isAlive() || task.awaited.getAsBoolean();
            if (due) {
                wake(task, now);
            }
            return due;
        });
        for (WakeUp wakeUp = wakeUps.poll(); wakeUp != null; wakeUp = wakeUps.poll()) {
            Task task = wakeUp.task();
            if (wakeUp.turn() == task.turn && (task.thread != null || (task.life.isAlive() && !halted))) {
                task.turn++;
                waiting.remove(task);
                now = wakeUp.time();
                current = task;
                return task;
            }
        }
        if (halted) {
            return null;
        }
        fail(new AssertionError("every task waits for another"));
        return next();
    }

    private void checkStep() {
        if (halted) {
            return;
        }
        if (interrupted) {
            fail(new AssertionError("the run was interrupted"));
        }
        steps++;
        checking = true;
        try {
            check.run();
        } catch (RuntimeException | Error e) {
            fail(e);
        } finally {
            checking = false;
        }
    }

    private void fail(Throwable cause) {
        failure = failure.or(() -> Optional.of(cause));
        halted = true;
    }
}
