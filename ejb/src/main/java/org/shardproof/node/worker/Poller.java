package org.shardproof.node.worker;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;

/**
 * A worker's step that asks the ledger for work, and asks less often while there is none. Such questions are most of
 * what a ledger answers.
 */
public final class Poller implements Runnable {
    private final long idleTicks;
    private final BooleanSupplier step;
    private volatile long toSkip;

    /** {@code step} says whether it found any work. One that fails is taken again at the next tick. */
    public Poller(Settings settings, Duration period, BooleanSupplier step) {
        this.idleTicks = settings.period(Setting.POLL_IDLE_MILLIS).dividedBy(period);
        this.step = step;
    }

    @Override
    public void run() {
        toSkip = toSkip > 0 ? toSkip - 1 : step.getAsBoolean() ? 0 : idleTicks - 1;
    }
}
