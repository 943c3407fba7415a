package org.shardproof.web.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The door's rules, under a clock that the test moves. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AdmissionTest {
    private static final long MIB = 1 << 20;

    private final AtomicLong now = new AtomicLong();
    private final WaitQueue lobby = new WaitQueue(2);
    private final List<Thread> threads = new ArrayList<>();

    /** {@code ended} says whether the thread was left interrupted. */
    private record Stalled(ActiveRequest visit, CompletableFuture<Boolean> ended) {}

    @AfterEach
    void release() {
        threads.forEach(Thread::interrupt);
    }

    /** A request whose client moves so many bytes at once, and then no more. */
    private Stalled stall(ConcurrencyLimit seats, long holding, int moved) {
        CompletableFuture<ActiveRequest> waiting = new CompletableFuture<>();
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        Thread thread = new Thread(() -> {
            ActiveRequest visit = visit();
            try {
                if (seats != null) {
                    seats.take(visit, holding);
                }
                visit.await(() -> moved);
                visit.await(() -> {
                    waiting.complete(visit);
                    while (!Thread.currentThread().isInterrupted()) {
                        LockSupport.park();
                    }
                    throw new IOException("interrupted");
                });
            } catch (IOException e) {
                boolean interrupted = Thread.currentThread().isInterrupted();
                if (seats != null) {
                    seats.leave(visit);
                }
                ended.complete(interrupted);
            }
        });
        threads.add(thread);
        thread.start();
        return new Stalled(waiting.join(), ended);
    }

    private ActiveRequest visit() {
        return new ActiveRequest(lobby, now::get);
    }

    private void pass(long millis) {
        now.addAndGet(Duration.ofMillis(millis).toNanos());
    }

    @Test
    void aSeatGoesToANewcomerOnlyOnceItsHolderHasFallenBehind() {
        ConcurrencyLimit seats = new ConcurrencyLimit(2, MIB, Duration.ofSeconds(1), Duration.ZERO);
        Stalled ahead = stall(seats, 0, 1 << 30);
        Stalled behind = stall(seats, 0, 1);
        assertThatThrownBy(() -> seats.take(visit(), 0)).hasMessageContaining("2 such requests at once");

        pass(1500);
        seats.take(visit(), 0);

        assertThat(behind.ended().join()).as("left interrupted").isFalse();
        assertThatThrownBy(() -> seats.take(visit(), 0)).hasMessageContaining("2 such requests at once");
        pass(2000);
        seats.take(visit(), 0);
        assertThat(ahead.visit().isCut()).isTrue();
    }

    @Test
    void aRequestThatIsAtWorkIsNeverInterrupted() {
        ConcurrencyLimit seats = new ConcurrencyLimit(1, MIB, Duration.ofDays(-1), Duration.ZERO);
        seats.take(visit(), 0);
        pass(60_000);

        assertThatThrownBy(() -> seats.take(visit(), 0)).hasMessageContaining("at once");
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void largeRequestsShareTheHeapAndSmallOnesPassThem() {
        ConcurrencyLimit seats = new ConcurrencyLimit(8, 10 * MIB, Duration.ofSeconds(1), Duration.ZERO);
        ActiveRequest first = visit();
        seats.take(first, 50 * MIB);

        assertThatThrownBy(() -> seats.take(visit(), MIB)).hasMessageContaining("10 MiB");
        seats.take(visit(), 1000);
        seats.leave(first);
        seats.take(visit(), 10 * MIB);
    }

    @Test
    void heapIsTakenBackFromAClientThatHasFallenBehind() {
        ConcurrencyLimit seats = new ConcurrencyLimit(8, 10 * MIB, Duration.ofSeconds(1), Duration.ofSeconds(50));
        Stalled small = stall(seats, 0, 0);
        Stalled large = stall(seats, 10 * MIB, 0);
        pass(1500);

        seats.take(visit(), MIB);

        assertThat(List.of(small.visit().isCut(), large.visit().isCut())).containsExactly(false, true);
    }

    @Test
    void aFullLobbyLosesTheOneThatHasWaitedLongest() throws IOException {
        Stalled first = stall(null, 0, 0);
        pass(1);
        Stalled second = stall(null, 0, 0);

        assertThat(visit().await(() -> 7)).isEqualTo(7);

        assertThat(List.of(first.visit().isCut(), second.visit().isCut())).containsExactly(true, false);
    }

    @Test
    void eachSenderHasItsOwnRateAndOnlySoManyAreRemembered() {
        RateLimit rate = new RateLimit(10, now::get);

        assertThat(IntStream.range(0, 99).filter(i -> rate.allows("a"))).hasSize(20);
        assertThat(rate.allows("b")).isTrue();
        pass(500);
        assertThat(IntStream.range(0, 99).filter(i -> rate.allows("a"))).hasSize(5);
        IntStream.range(0, RateLimit.SENDERS).forEach(i -> rate.allows("other " + i));
        assertThat(rate.allows("a")).isTrue();
        assertThat(AdmissionFilter.senderAt("2001:db8:0:1:0:0:0:1"))
                .isEqualTo(AdmissionFilter.senderAt("2001:db8:0:1:9:9:9:9"))
                .isNotEqualTo(AdmissionFilter.senderAt("2001:db8:0:2:0:0:0:1"));
    }

    @ParameterizedTest
    @CsvSource({
        "/nodes/b/v1/availability/piece, -1, '', DUTY, 65536, 0",
        "/nodes/l/v1/transaction/put, 900, '', DUTY, 65536, 0",
        "/nodes/l/v1/transaction/put, -1, '', CLIENT, 16777216, 33554432",
        "/nodes/l/v1/screst/c/versions, 0, '', RELAY, 65536, 4194304",
        "/nodes/b/v1/file/pieces/a, 900, '', RELAY, 16777216, 900",
        "/nodes/b/v1/file/download/a, 0, 999999, CLIENT, 65536, 32768000",
        "/nodes/b/v1/file/objecttree;x/a, 0, '', CLIENT, 65536, 33554432",
        "/nodes/b/v1/availability/../file/upload/a, 0, '', CLIENT, 65536, 0"
    })
    void aRequestsHeadSaysWhatItMayTake(
            String path, long length, String blocks, TrafficClass lane, long limit, long bytes) {
        assertThat(RequestCost.of(path, path, length, blocks)).isEqualTo(new RequestCost(lane, limit, bytes));
    }
}
