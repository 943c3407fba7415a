package org.shardproof.web.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.web.route.TrafficClass;

/** The admission limits, under a clock that the test moves. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AdmissionTest {
    private static final long MIB = 1 << 20;

    private final AtomicLong now = new AtomicLong();
    private final WaitQueue waitQueue = new WaitQueue(2);
    private final List<Thread> threads = new ArrayList<>();

    /** {@code ended} says whether the thread was left interrupted. */
    private record Stalled(ActiveRequest request, CompletableFuture<Boolean> ended) {}

    @AfterEach
    void release() {
        threads.forEach(Thread::interrupt);
    }

    /** A request whose client moves so many bytes at once, and then no more. */
    private Stalled stall(ConcurrencyLimit limit, long holding, int moved) {
        CompletableFuture<ActiveRequest> waiting = new CompletableFuture<>();
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        Thread thread = new Thread(() -> {
            ActiveRequest request = request();
            try {
                if (limit != null) {
                    limit.acquire(request, holding);
                }
                request.await(() -> moved);
                request.await(() -> {
                    waiting.complete(request);
                    while (!Thread.currentThread().isInterrupted()) {
                        LockSupport.park();
                    }
                    throw new IOException("interrupted");
                });
            } catch (IOException e) {
                boolean interrupted = Thread.currentThread().isInterrupted();
                if (limit != null) {
                    limit.release(request);
                }
                ended.complete(interrupted);
            }
        });
        threads.add(thread);
        thread.start();
        return new Stalled(waiting.join(), ended);
    }

    private ActiveRequest request() {
        return new ActiveRequest(waitQueue, now::get);
    }

    private void pass(long millis) {
        now.addAndGet(Duration.ofMillis(millis).toNanos());
    }

    @Test
    void aPermitGoesToANewcomerOnlyOnceItsHolderHasFallenBehind() {
        ConcurrencyLimit limit = new ConcurrencyLimit(2, MIB, Duration.ofSeconds(1), Duration.ZERO);
        Stalled ahead = stall(limit, 0, 1 << 30);
        Stalled behind = stall(limit, 0, 1);
        assertThatThrownBy(() -> limit.acquire(request(), 0)).hasMessageContaining("2 such requests at once");

        pass(1500);
        limit.acquire(request(), 0);

        assertThat(behind.ended().join()).as("left interrupted").isFalse();
        assertThatThrownBy(() -> limit.acquire(request(), 0)).hasMessageContaining("2 such requests at once");
        pass(2000);
        limit.acquire(request(), 0);
        assertThat(ahead.request().isCutOff()).isTrue();
    }

    @Test
    void aRequestThatIsAtWorkIsNeverInterrupted() {
        ConcurrencyLimit limit = new ConcurrencyLimit(1, MIB, Duration.ofDays(-1), Duration.ZERO);
        limit.acquire(request(), 0);
        pass(60_000);

        assertThatThrownBy(() -> limit.acquire(request(), 0)).hasMessageContaining("at once");
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void largeRequestsShareTheHeapAndSmallOnesPassThem() {
        ConcurrencyLimit limit = new ConcurrencyLimit(8, 10 * MIB, Duration.ofSeconds(1), Duration.ZERO);
        ActiveRequest first = request();
        limit.acquire(first, 50 * MIB);

        assertThatThrownBy(() -> limit.acquire(request(), MIB)).hasMessageContaining("10 MiB");
        limit.acquire(request(), 1000);
        limit.release(first);
        limit.acquire(request(), 10 * MIB);
    }

    @Test
    void aListingThatIsMeasuredLaterWaitsForItsHeapAndThenHoldsIt() {
        ConcurrencyLimit limit = new ConcurrencyLimit(8, 10 * MIB, Duration.ofSeconds(1), Duration.ZERO);
        ActiveRequest upload = request();
        ActiveRequest listing = request();
        limit.acquire(upload, 10 * MIB);
        limit.acquire(listing, 0);
        limit.reserve(listing, 1000, Duration.ZERO);

        CompletableFuture.runAsync(
                () -> limit.release(upload), CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS));
        limit.reserve(listing, 4 * MIB, Duration.ofSeconds(50));

        assertThatThrownBy(() -> limit.acquire(request(), 7 * MIB)).hasMessageContaining("10 MiB");
        limit.acquire(request(), 6 * MIB);
    }

    @Test
    void heapIsTakenBackFromAClientThatHasFallenBehind() {
        ConcurrencyLimit limit = new ConcurrencyLimit(8, 10 * MIB, Duration.ofSeconds(1), Duration.ofSeconds(50));
        Stalled small = stall(limit, 0, 0);
        Stalled large = stall(limit, 10 * MIB, 0);
        pass(1500);

        limit.acquire(request(), MIB);

        assertThat(List.of(small.request().isCutOff(), large.request().isCutOff()))
                .containsExactly(false, true);
    }

    @Test
    void aFullWaitQueueLosesTheOneThatHasWaitedLongest() throws IOException {
        Stalled first = stall(null, 0, 0);
        pass(1);
        Stalled second = stall(null, 0, 0);

        assertThat(request().await(() -> 7)).isEqualTo(7);

        assertThat(List.of(first.request().isCutOff(), second.request().isCutOff()))
                .containsExactly(true, false);
    }

    @Test
    void eachSenderHasItsOwnRateAndOnlySoManyAreRemembered() {
        RateLimit rate = new RateLimit(10, now::get);

        assertThat(IntStream.range(0, 99).filter(i -> rate.allows("a"))).hasSize(20);
        assertThat(rate.allows("b")).isTrue();
        pass(500);
        assertThat(IntStream.range(0, 99).filter(i -> rate.allows("a"))).hasSize(5);
        IntStream.range(0, RateLimit.SENDERS).forEach(i -> rate.allows("other " + i));
        assertThat(rate.sendersRemembered()).isEqualTo(RateLimit.SENDERS);
        pass(2001);
        assertThat(rate.sendersRemembered()).isLessThan(RateLimit.SENDERS);
        assertThat(rate.allows("a")).isTrue();
        assertThat(AdmissionFilter.senderAt("2001:db8:0:1:0:0:0:1"))
                .isEqualTo(AdmissionFilter.senderAt("2001:db8:0:1:9:9:9:9"))
                .isNotEqualTo(AdmissionFilter.senderAt("2001:db8:0:2:0:0:0:1"));
    }

    @ParameterizedTest
    @CsvSource({"/nodes/a/v1/x, a", "/nodes/b/v1/x, b", "/nodes/made-up/v1/x, ''", "/nodes, ''", "/console/a/x, ''"})
    void eachHostedNodeHasARateOfItsOwn(String path, String node) {
        assertThat(AdmissionFilter.nodeIn(path, Set.of("a", "b"))).isEqualTo(node);
    }

    @ParameterizedTest
    @CsvSource({
        "POST, /nodes/b/v1/availability/piece, -1, '', CONTROL, 65536, 0",
        "GET, /health/ready, 0, '', CONTROL, 65536, 0",
        "HEAD, /nodes, 0, '', CONTROL, 65536, 0",
        "POST, /nodes/l/v1/transaction/put, 900, '', CONTROL, 16777216, 0",
        "POST, /nodes/l/v1/transaction/put, 70000, '', CLIENT, 16777216, 140000",
        "POST, /nodes/l/v1/transaction/put, -1, '', CLIENT, 16777216, 33554432",
        "GET, /nodes/l/v1/screst/" + Transaction.STORAGE_CONTRACT + "/versions, 0, '', RELAY, 65536, 4194304",
        "POST, /nodes/b/v1/file/pieces/a, 900, '', RELAY, 16777216, 900",
        "POST, /nodes/v/v1/storage/challenge/new, -1, '', PROOF, 34359738368, 0",
        "GET, /nodes/b/v1/file/download/a, 0, 999999, CLIENT, 65536, 32768000",
        "GET, /nodes/b/v1/file/objecttree/a/, 0, '', CLIENT, 65536, 0",
        "GET, /nodes/b/v1/file/refs/a/, 0, '', CLIENT, 65536, 4194304",
        "GET, /nodes/b/v1/file/objecttree;x/a, 0, '', CLIENT, 65536, 33554432",
        "GET, /nodes/b/v1/file/%6cist/a, 0, '', CLIENT, 65536, 33554432",
        "POST, /nodes/b/v1/availability/../file/upload/a, 0, '', CLIENT, 65536, 33554432",
        "GET, /console/api/ledger/overview/entries, 0, '', CLIENT, 65536, 4194304",
        "GET, /console/api/ledger/overview/safety, 0, '', CLIENT, 65536, 0",
        "POST, /no/such/route, 900, '', CLIENT, 65536, 900"
    })
    void aRequestsHeadSaysWhatItMayTake(
            String verb, String path, long length, String blocks, TrafficClass traffic, long limit, long bytes) {
        assertThat(RequestCost.of(verb, path, length, blocks)).isEqualTo(new RequestCost(traffic, limit, bytes));
    }
}
