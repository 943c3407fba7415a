package org.shardproof.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ShardproofException;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ServerThreadsTest {
    private static final List<Integer> FOUR = List.of(1, 2, 3, 4);

    private final AtomicInteger made = new AtomicInteger();
    private final Parallel parallel = new Parallel(ServerThreads.pool(
            task -> {
                made.incrementAndGet();
                return new Thread(task);
            },
            2));

    @AfterEach
    void close() {
        parallel.close();
    }

    @Test
    void nestedCallsFinishOnFewerThreadsThanTheyAskFor() {
        assertThat(leaves(3)).isEqualTo(64);
        assertThat(made).hasValueBetween(1, 2);
    }

    @Test
    void whenAllThreadsAreBusyACallRunsOnItsCallerOnlyIfThatWouldWaitForIt() {
        CompletableFuture<Boolean> release = new CompletableFuture<>();
        List<CompletableFuture<Boolean>> busy = List.of(parallel.start(release::join), parallel.start(release::join));

        assertThat(parallel.startOrRun(Thread::currentThread)).isCompletedWithValue(Thread.currentThread());
        assertThatThrownBy(() -> parallel.start(release::join))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContaining("no thread is free");

        release.complete(true);
        assertThat(busy).allMatch(CompletableFuture::join);
    }

    @Test
    void nothingRunsAfterTheServerHasClosed() {
        parallel.close();

        assertThatThrownBy(() -> parallel.startOrRun(() -> true)).hasCauseInstanceOf(RejectedExecutionException.class);
    }

    private int leaves(int depth) {
        return depth == 0
                ? 1
                : parallel.each(FOUR, any -> leaves(depth - 1)).values().values().stream()
                        .mapToInt(Integer::intValue)
                        .sum();
    }
}
