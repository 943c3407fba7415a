package org.shardproof.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

class WorkerRunTest {
    private final AtomicInteger calls = new AtomicInteger();

    @Test
    void carriesOnAfterAFailureAndRestsWhileItsNodeIsStopped() {
        AtomicBoolean running = new AtomicBoolean(true);
        WorkerRun run = new WorkerRun(
                "worker",
                () -> {
                    calls.incrementAndGet();
                    throw new ShardproofException(ErrorCode.UNAVAILABLE, "the ledger is away");
                },
                running::get);

        run.run();
        run.run();
        running.set(false);
        run.run();

        assertThat(calls).hasValue(2);
    }

    @Test
    void skipsATickThatComesWhileTheStepIsRunning() {
        AtomicReference<WorkerRun> run = new AtomicReference<>();
        run.set(new WorkerRun(
                "worker",
                () -> {
                    calls.incrementAndGet();
                    run.get().run();
                },
                () -> true));

        run.get().run();

        assertThat(calls).hasValue(1);
    }
}
