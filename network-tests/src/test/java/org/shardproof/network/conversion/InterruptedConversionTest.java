package org.shardproof.network.conversion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.testing.TestFiles;

/** A conversion that is killed, or meets another process. */
class InterruptedConversionTest extends OldFilesFixture {
    private static final String RECORDING = "transaction/put";

    /** The smallest layout that outlasts a loss, since these tests store the tree many times. */
    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    private void storeAnew() throws IOException {
        // Blobbers have room for only a few dozen allocations of the usual size.
        storage.rental().resize(4 << 20);
        use(newOwner());
        storeAsOld();
    }

    private List<Transport.Exchange> requestsOfAConversion() throws IOException {
        storeAsOld();
        List<Transport.Exchange> requests = new CopyOnWriteArrayList<>();
        through(net.cutWhen(call -> !requests.add(call))).history().convert();
        return requests;
    }

    /** The last requests only tidy up, so the conversion may succeed without them. */
    private void killAtEach(IntStream requests) throws IOException {
        for (int allowed : requests.toArray()) {
            storeAnew();
            AtomicInteger seen = new AtomicInteger();
            Storage dying = through(net.cutWhen(call -> seen.incrementAndGet() > allowed));
            Throwable failure = catchThrowable(dying.history()::convert);
            try {
                assertThat(failure).matches(e -> e == null || e instanceof ShardproofException);
                assertAllReads();
                assertThat(storage.mkdir("/bare").warnings()).isEmpty();
                assertConverted();
            } catch (AssertionError | ShardproofException e) {
                throw new AssertionError("after " + allowed + " requests", e);
            }
        }
    }

    private void assertConverted() throws IOException {
        assertNothingOldShows();
        assertAllReads();
        assertThat(storage.history().versions())
                .extracting(History.Version::number)
                .containsExactly(1L);
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
    }

    /** The owner's allocation in a process that stands still before one of its requests, while something else happens. */
    private Storage pausing(Predicate<Transport.Exchange> before, AtomicBoolean paused, Runnable meanwhile) {
        return through(call -> {
            if (before.test(call) && !paused.getAndSet(true)) {
                meanwhile.run();
            }
            return net.http.send(call);
        });
    }

    private static Predicate<Transport.Exchange> request(int number) {
        AtomicInteger seen = new AtomicInteger();
        return call -> seen.incrementAndGet() == number;
    }

    /** Each commit is cut between its blobbers, before the ledger hears of it, and just after. */
    @Test
    void aKillWithinAnyCommitLosesNothingAndTheNextWriterFinishes() throws IOException {
        List<Transport.Exchange> requests = requestsOfAConversion();
        int[] recordings = IntStream.range(0, requests.size())
                .filter(at -> calls(requests.get(at), RECORDING))
                .toArray();

        assertThat(recordings).as("the mark, the first version and the moves").hasSize(3);
        killAtEach(IntStream.of(recordings));
    }

    @Test
    @Tag("soak")
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void aKillAtAnyRequestLosesNothingAndTheNextWriterFinishes() throws IOException {
        killAtEach(IntStream.range(0, requestsOfAConversion().size()));
    }

    @Test
    @Tag("soak")
    void moreFilesThanOneCommitTakesAreReadWhenHalfAreMoved() throws IOException {
        for (int i = 0; i < 210; i++) {
            TestFiles.random(local("/many/" + i % 2 + "/" + i), i);
        }
        storeAsOld();

        assertThatThrownBy(through(net.cutWhen(after(3, RECORDING))).history()::convert)
                .hasMessageContaining("cut off");

        assertThat(owner.records())
                .extracting(ObjectRecord::path)
                .contains(ObjectNames.CONVERTED, new RemotePath("/many/1"));
        assertAllReads();
        assertThat(storage.history().convert()).isTrue();
        assertConverted();
    }

    @Test
    void twoWritersAtOnceConvertItOnce() throws IOException {
        storeAsOld();
        net.interleave();

        owner.clients
                .parallel()
                .drain(List.of(through(net.http), through(net.http)), 2, writer -> writer.mkdir("/bare"));

        assertConverted();
    }

    static IntStream commits() {
        return Boolean.getBoolean("shardproof.soak") ? IntStream.of(1, 2, 3) : IntStream.of(2);
    }

    static IntStream commitsBeforeTheLast() {
        return commits().map(count -> count - 1);
    }

    /** Up to its first lock, a converter reads what the other is changing. The other stops after so many commits. */
    @ParameterizedTest
    @MethodSource("commits")
    @Tag("soak")
    void aConverterThatAnotherOvertakesGoesOnFromThere(int commits) throws IOException {
        List<Transport.Exchange> requests = requestsOfAConversion();
        for (int at = 1; !calls(requests.get(at - 1), "writemarker/lock"); at += 2) {
            storeAnew();

            pausing(request(at), new AtomicBoolean(), () -> convertFor(commits))
                    .history()
                    .convert();

            assertConverted();
        }
    }

    private void convertFor(int commits) {
        long last = owner.allocation().version().number() + commits;
        Storage other = through(net.cutWhen(call -> calls(call, "writemarker/lock")
                && call.method().equals("POST")
                && owner.allocation().version().number() >= last));
        catchThrowable(other.history()::convert);
        assertThat(owner.allocation().version().number()).isEqualTo(last);
    }

    /** The reader starts after so many of the conversion's commits. All the rest, and one more, come before one of its requests. */
    @ParameterizedTest
    @MethodSource("commitsBeforeTheLast")
    @Tag("soak")
    void aReaderIsNotDisturbed(int commits) throws IOException {
        AtomicBoolean paused = new AtomicBoolean(true);
        for (int at = 2; paused.getAndSet(false); at += 2) {
            storeAnew();
            convertFor(commits);
            Path copy = directory.resolve("copy-" + at);

            Storage.Fetched fetched =
                    pausing(request(at), paused, this::convertAndWrite).get("/", copy, Progress.NONE);

            TestFiles.assertSameTree(tree, copy);
            assertThat(fetched.warnings()).isEmpty();
        }
        net.advance(Duration.ofMinutes(1));
        assertThat(net.ledger.status("").alerts()).isEmpty();
        assertThat(net.failedChallenges()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    @Tag("soak")
    void aStreamGoesOnWhereItsObjectWasMoved(int commits) throws IOException {
        Path large = TestFiles.random(local("/large"), 9_000_000);
        storeAsOld();
        convertFor(commits);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        AtomicBoolean paused = new AtomicBoolean();

        Storage.Fetched fetched =
                pausing(fromBlock(32), paused, this::convertAndWrite).read("/large", 0, Long.MAX_VALUE, out);

        assertThat(paused).isTrue();
        assertThat(large).hasBinaryContent(out.toByteArray());
        assertThat(fetched.warnings()).isEmpty();
        net.advance(Duration.ofMinutes(1));
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
    }

    /** Blobbers keep the tree before the latest commit, so it takes one more until they forget the old paths. */
    private void convertAndWrite() {
        storage.history().setKeep(Duration.ofDays(1));
    }
}
