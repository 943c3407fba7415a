package org.shardproof.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.node.Node;
import org.shardproof.testing.ManualClock;

class ScheduledWorkerTest {
    private final AtomicInteger calls = new AtomicInteger();

    @Test
    void carriesOnAfterAFailureAndRestsWhileItsNodeIsStopped() {
        AtomicBoolean running = new AtomicBoolean(true);
        ScheduledWorker run = new ScheduledWorker(
                "node",
                new Node.Worker("worker", Duration.ofSeconds(1), () -> {
                    calls.incrementAndGet();
                    throw new ShardproofException(ErrorCode.UNAVAILABLE, "the ledger is away");
                }),
                new ManualClock(),
                running::get);

        run.run();
        run.run();
        running.set(false);
        run.run();

        assertThat(calls).hasValue(2);
        assertThat(run.state())
                .extracting(ScheduledWorker.State::failures, ScheduledWorker.State::failure)
                .containsExactly(2L, "the ledger is away");
    }

    @Test
    void skipsATickThatComesWhileTheStepIsRunning() {
        AtomicReference<ScheduledWorker> run = new AtomicReference<>();
        run.set(new ScheduledWorker(
                "node",
                new Node.Worker("worker", Duration.ofSeconds(1), () -> {
                    calls.incrementAndGet();
                    run.get().run();
                }),
                new ManualClock(),
                () -> true));

        run.get().run();

        assertThat(calls).hasValue(1);
    }
}
