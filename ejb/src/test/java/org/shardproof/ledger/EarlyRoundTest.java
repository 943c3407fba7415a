package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.node.FailingFiles;

class EarlyRoundTest {
    private SteppedLedger net;
    private long start;

    @BeforeEach
    void open(@TempDir Path directory) {
        FailingFiles.install();
        net = new SteppedLedger(directory, 3, 10_000);
        tick();
        start = net.height();
    }

    @AfterEach
    void close() {
        FailingFiles.remove();
        net.close();
    }

    @Test
    void aWalletsTransactionTakesTheNextTicksRoundAtOnce() {
        assertThat(hasRun(issue())).isTrue();

        tick();
        assertThat(net.height()).isEqualTo(start + 1);
        tick();
        assertThat(net.height()).isEqualTo(start + 2);
        assertThat(hasRun(issue())).isTrue();
    }

    @Test
    void aSecondWaitsNoLongerThanTheNextTick() {
        issue();
        Hash second = issue();
        assertThat(hasRun(second)).isFalse();

        tick();

        assertThat(hasRun(second)).isTrue();
    }

    @Test
    void aNodesTransactionWaitsForTheTimer() {
        net.submit(net.blobbers.get(0), net.blobber("blobber-1", "http://127.0.0.1/b1"));

        assertThat(net.height()).isEqualTo(start);
    }

    @Test
    void noTrafficPutsTheLedgerMoreThanOneRoundAheadOfItsTimer() {
        Random random = new Random(5);
        for (int ticks = 0; ticks < 60; ticks++) {
            for (int count = random.nextInt(3); count > 0; count--) {
                issue();
            }
            assertThat(net.height() - start).isBetween((long) ticks, ticks + 1L);
            tick();
        }
    }

    @Test
    void aTickThatRacesAnEarlyRoundLosesNoRound() {
        for (int ticks = 1; ticks <= 40; ticks++) {
            CompletableFuture<Hash> sent = CompletableFuture.supplyAsync(this::issue);
            tick();
            sent.join();
            assertThat(net.height() - start).isBetween((long) ticks, ticks + 1L);
        }
    }

    @Test
    void aLargeTransactionWaitsForTheTimer() {
        net.submit(net.operator, new Input.Issue("a".repeat(Limits.SMALL_BODY_BYTES), 1));

        assertThat(net.height()).isEqualTo(start);
    }

    /** A commit's second write makes it whole, so a failure from there on leaves the round made. */
    @ParameterizedTest
    @CsvSource({"1, false", "2, true"})
    void anEarlyRoundThatFailsLosesNoTransactionAndGainsNoRound(int failingWrite, boolean made) {
        Thread sender = Thread.currentThread();
        AtomicInteger writes = new AtomicInteger();
        FailingFiles.watch(() -> {
            if (Stream.of(sender.getStackTrace())
                            .anyMatch(frame -> frame.getMethodName().equals("makeRoundEarly"))
                    && writes.incrementAndGet() == failingWrite) {
                FailingFiles.fail(FailingFiles.Fault.SYNCS);
            }
        });
        Hash hash = issue();
        FailingFiles.fail(FailingFiles.Fault.NONE);
        assertThat(writes).hasValue(failingWrite);
        assertThat(hasRun(hash)).isEqualTo(made);

        tick();
        tick();

        assertThat(hasRun(hash)).isTrue();
        assertThat(net.height()).isEqualTo(start + 2);
    }

    private Hash issue() {
        return net.submit(net.operator, new Input.Issue(net.operator.id(), 1));
    }

    private boolean hasRun(Hash hash) {
        return net.ledger.chain().progress(hash).confirmation() != null;
    }

    private void tick() {
        net.ledger.workers().get(0).step().run();
    }
}
