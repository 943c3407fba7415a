package org.shardproof.blobber.challenge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.shardproof.client.http.Parallel;

@Timeout(60)
class LimitedExecutorTest {
    @Test
    void aProofThatGetsNoThreadIsRefusedAndDoesNotUseUpTheLimit() {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new SynchronousQueue<>());
        try (Parallel threads = new Parallel(pool)) {
            CompletableFuture<Boolean> release = new CompletableFuture<>();
            CompletableFuture<Boolean> busy = threads.start(release::join);
            LimitedExecutor proofs = new LimitedExecutor(threads, 1);
            AtomicBoolean refusedOneRan = new AtomicBoolean();

            assertThatThrownBy(() -> proofs.execute(() -> refusedOneRan.set(true)))
                    .hasMessageContaining("no thread is free");
            pool.setMaximumPoolSize(2);

            assertThat(CompletableFuture.supplyAsync(Thread::currentThread, proofs)
                            .join())
                    .isNotSameAs(Thread.currentThread());
            assertThat(refusedOneRan).isFalse();
            release.complete(true);
            assertThat(busy.join()).isTrue();
        }
    }
}
