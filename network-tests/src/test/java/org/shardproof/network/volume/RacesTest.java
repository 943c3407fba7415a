package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.ErrorCode;
import org.shardproof.network.fixture.Owner;
import org.shardproof.simulation.ambient.Packs;
import org.shardproof.testing.TestFiles;

/** The races between writers, readers and prunes. Most are a fixed sequence: one client stands still while another acts. */
class RacesTest extends VolumeFixture {
    private static final int SLOTS = 3;
    private static final int FILE_BYTES = 30_000;
    private static final String LOCK = "writemarker/lock";
    private static final String UPLOAD = "file/upload";
    private static final String DOWNLOAD = "file/download";

    private final AtomicLong uploaded = new AtomicLong();
    private final List<AtomicReference<Future<?>>> pauses = new ArrayList<>();

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @AfterEach
    void everyRaceTookPlace() {
        assertThat(pauses).noneMatch(pause -> pause.get() == null);
    }

    @Test
    void aChunkThatIsPrunedBetweenItsReuseAndTheCommitIsSentAfterAll() throws IOException {
        Path file = stored("old", 100_000);
        storage.remove("/old");

        Storage.Stored stored = pausedAt(after(0, LOCK), this::pruneAll).put(file, "/new", Progress.NONE);

        assertThat(stored.resumed()).isZero();
        assertThat(fetched("/new")).hasSameBinaryContentAs(file);
    }

    /** With more packs than one step removes, the second step meets packs that were dead when they were chosen. */
    @ParameterizedTest
    @ValueSource(ints = {2, 210})
    void whatIsPublishedBetweenASweepsMarkAndItsStepStays(int packs) throws IOException {
        Packs.limitTo(FILE_BYTES + 1000);
        Path local = files("tree", packs);
        storage.put(local, "/old", Progress.NONE);
        storage.remove("/old");
        AtomicReference<Storage.Stored> again = new AtomicReference<>();

        History.Pruned pruned = pausedAt(firstStep(), () -> again.set(storage.put(local, "/new", Progress.NONE)))
                .history()
                .prune(Duration.ZERO);

        assertThat(again.get().resumed()).isEqualTo((long) packs * FILE_BYTES);
        assertThat(pruned.warnings()).isEmpty();
        assertHas(storage, "/new", local);
    }

    @Test
    void aRestoreOfAVersionThatASweepHasGivenUpKeepsItsPacks() throws IOException {
        Path local = files("tree", 3);
        storage.put(local, "/t", Progress.NONE);
        storage.remove("/t");
        AtomicReference<Future<Boolean>> pruning = new AtomicReference<>();
        CompletableFuture<Boolean> marked = new CompletableFuture<>();
        CompletableFuture<Boolean> restored = new CompletableFuture<>();
        Storage pruner = pausedAt(firstStep(), () -> {
            marked.complete(true);
            restored.join();
        });

        pausedAt(after(0, LOCK), () -> {
                    pruning.set(owner.clients
                            .parallel()
                            .start(() -> pruner.history().prune(Duration.ZERO).versions() == 1));
                    marked.join();
                })
                .history()
                .restore("/t", "1");
        restored.complete(true);

        assertThat(Parallel.await(pruning.get())).isTrue();
        assertHas(storage, "/t", local);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aReaderFollowsPacksThatAreMovedUnderIt(int downloads) throws IOException {
        Path local = halfRemoved();
        String object = owner.objectOf("/t/0");

        assertHas(pausedAt(after(downloads, DOWNLOAD), this::pruneAll), "/t", local);

        assertThat(owner.objectOf("/t/0")).isNotEqualTo(object);
        assertThat(owner.allocation().isHealthy()).as("no blobber is blamed").isTrue();
    }

    @Test
    void aReaderIsToldThatItsVersionWasPruned() throws IOException {
        halfRemoved();

        assertRefused(ErrorCode.NOT_FOUND, "pruned", () -> {
            AtomicBoolean opened = new AtomicBoolean();
            Storage reader = pausedAt(onceSet(opened, after(2, DOWNLOAD)), this::pruneAndDelete)
                    .at("1");
            opened.set(true);
            reader.list("/");
        });
    }

    @Test
    void historyAndSpaceOutlastAPrune() throws IOException {
        halfRemoved();
        assertThat(pausedAt(after(2, DOWNLOAD), this::pruneAndDelete).history().versions("/t"))
                .extracting(History.Version::number)
                .containsExactly(2L);

        storage.remove("/t/0");
        assertThat(pausedAt(after(2, DOWNLOAD), this::pruneAll)
                        .history()
                        .space()
                        .current())
                .isBetween(5L * FILE_BYTES, 6L * FILE_BYTES);
    }

    @Test
    void aPruneWaitsForALongWrite() throws IOException {
        Packs.limitTo(FILE_BYTES + 1000);
        Path local = files("tree", 8);
        AtomicReference<Future<History.Pruned>> pruning = new AtomicReference<>();

        pausedAt(after(5 * SLOTS, UPLOAD), () -> {
                    pruning.set(owner.clients
                            .parallel()
                            .start(() -> storage.history().prune(Duration.ZERO)));
                    net.advance(Duration.ofSeconds(45));
                    assertThat(pruning.get()).isNotDone();
                })
                .put(local, "/t", Progress.NONE);

        assertThat(Parallel.await(pruning.get()).warnings()).isEmpty();
        assertSentOnce(8);
        assertHas(storage, "/t", local);
    }

    @Test
    void aWriterWhoseLeaseRanOutSendsAgainWhatWasPruned() throws IOException {
        Packs.limitTo(FILE_BYTES + 1000);
        Path local = files("tree", 8);

        pausedAt(
                        after(7 * SLOTS, UPLOAD),
                        () -> assertThat(storage.history().prune().freed()).isGreaterThan(FILE_BYTES))
                .put(local, "/t", Progress.NONE);

        assertThat(versions()).containsExactly(1L);
        assertThat(objectsBelow(ObjectNames.LEASES)).hasSize(1);
        assertHas(storage, "/t", local);
    }

    /** A stream cannot be sent again, so its lease must last for as long as its last packs take. */
    @Test
    void aSlowStreamKeepsItsLeaseToTheEnd() {
        byte[] bytes = TestFiles.bytes(1, 5 << 20);
        write("/old", "1");
        write("/old", "2");
        AtomicReference<Future<History.Pruned>> pruning = new AtomicReference<>();
        Storage slow = through(call -> {
            if (calls(call, UPLOAD) && pruning.get() == null) {
                pruning.set(
                        owner.clients.parallel().start(() -> storage.history().prune(Duration.ZERO)));
            }
            net.advance(Duration.ofSeconds(calls(call, UPLOAD) && uploaded.getAndIncrement() < 2 * SLOTS ? 140 : 0));
            return net.http.send(call);
        });

        slow.put(new ByteArrayInputStream(bytes), "/stream", Progress.NONE);

        assertThat(Parallel.await(pruning.get()).warnings()).isEmpty();
        assertThat(Arrays.mismatch(bytes(storage, "/stream"), bytes)).isEqualTo(-1);
    }

    @Test
    void aSlowPruneDoesNotWaitForItself() throws IOException {
        Path local = halfRemoved();
        Storage slow = through(call -> {
            net.advance(Duration.ofSeconds(calls(call, DOWNLOAD) ? 35 : 0));
            return net.http.send(call);
        });

        assertThat(slow.history().prune(Duration.ZERO).freed()).isGreaterThan(FILE_BYTES);
        assertHas(storage, "/t", local);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4})
    void aPruneThatAnotherOvertakesEndsWithoutComplaint(int downloads) throws IOException {
        Path local = halfRemoved();

        History.Pruned pruned =
                pausedAt(after(downloads, DOWNLOAD), this::pruneAll).history().prune();

        assertThat(pruned.warnings()).isEmpty();
        assertHas(storage, "/t", local);
    }

    @Test
    void ofTwoPrunesThatCopiedTheSamePackOneCommits() throws IOException {
        Path local = halfRemoved();

        History.Pruned pruned = pausedAt(firstStep(), this::pruneAll).history().prune(Duration.ZERO);

        assertThat(pruned.warnings()).isEmpty();
        assertThat(packs()).hasSize(2);
        assertHas(storage, "/t", local);
    }

    /** A small write is sent under the lock, and a larger one before it. */
    @ParameterizedTest
    @ValueSource(ints = {8, 40})
    void aWriterThatLosesTheRaceSendsNoDataAgain(int count) throws IOException {
        Path local = files("tree", count);

        Storage.Stored stored =
                pausedAt(after(0, LOCK), () -> write("/t/theirs", "first")).put(local, "/t", Progress.NONE);

        assertThat(stored.version()).isEqualTo(2);
        assertSentOnce(count);
        Files.writeString(local.resolve("theirs"), "first");
        assertHas(storage, "/t", local);
    }

    /** Each of a writer's trees is one version, so a reader sees all of it or none. */
    @Test
    @Tag("soak")
    void writersReadersAndAPruneRunSideBySide() throws IOException {
        List<Path> trees = List.of(tree("one", "a", "1", "d/b", "1"), tree("two", "a", "22", "d/c", "22"));
        List<Map<String, String>> whole =
                trees.stream().map(ModelTree::hashesIn).toList();
        List<String> tops = List.of("/x", "/y", "/z");
        tops.forEach(top -> storage.put(trees.get(0), top, Progress.NONE));
        List<Supplier<?>> jobs = new ArrayList<>();
        for (String top : tops) {
            jobs.add(() -> Stream.of(1, 0, 1)
                    .map(next -> through(net.http).sync(trees.get(next), top, Progress.NONE, SyncOption.DELETE))
                    .toList());
        }
        jobs.add(() -> through(net.http).history().prune(Duration.ZERO));
        net.interleave();
        List<Future<?>> writers = jobs.stream()
                .<Future<?>>map(job -> owner.clients.parallel().start(job::get))
                .toList();
        Set<Path> copies = new HashSet<>();

        owner.clients.parallel().drain(List.of("first", "second"), 2, reader -> {
            for (int read = 0; !writers.stream().allMatch(Future::isDone); read++) {
                Path copy = directory.resolve(reader + read);
                through(net.http).get("/", copy, Progress.NONE);
                copies.add(copy);
                assertThat(through(net.http).listAll("/")).hasSize(4 * tops.size());
                net.advance(Duration.ofSeconds(2));
            }
        });

        writers.forEach(Parallel::await);
        assertThat(copies.stream()
                        .flatMap(copy -> tops.stream().map(top -> ModelTree.hashesIn(copy.resolve(top.substring(1))))))
                .hasSameElementsAs(whole);
        assertThat(versions().get(0)).isEqualTo(12);
        tops.forEach(top -> assertHas(storage, top, trees.get(1)));
    }

    @Test
    void aListingKeepsToItsVersionBesideAWriterAndAPruneThatMovesItsNodes() throws IOException {
        storage.put(tree("deep", "a/b/c/d", "1", "e", "2"), "/", Progress.NONE);
        for (int more = 0; more < 8; more++) {
            write("/a/b/" + more, "text " + more);
        }
        List<Storage.Entry> before = storage.listAll("/");
        String object = owner.objectOf("/e");

        List<Storage.Entry> seen = pausedAt(after(2, DOWNLOAD), () -> {
                    storage.remove("/a");
                    assertThat(storage.history().prune().warnings()).isEmpty();
                })
                .listAll("/");

        assertThat(owner.objectOf("/e")).isNotEqualTo(object);
        assertThat(seen).isEqualTo(before);
    }

    /** From the first request that matches, it sends none until the other work has ended. */
    private Storage pausedAt(Predicate<Transport.Exchange> when, Runnable meanwhile) {
        AtomicReference<Future<?>> pause = new AtomicReference<>();
        pauses.add(pause);
        return through(call -> {
            if (pause.get() == null && when.test(call)) {
                pause.set(owner.clients.parallel().start(() -> {
                    meanwhile.run();
                    return true;
                }));
            }
            if (pause.get() != null) {
                Parallel.await(pause.get());
            }
            if (calls(call, UPLOAD)) {
                uploaded.addAndGet(
                        call.body().stream().mapToLong(part -> part.length).sum());
            }
            return net.http.send(call);
        });
    }

    /** A prune's first commit drops the versions. This is the lock for its second. */
    private static Predicate<Transport.Exchange> firstStep() {
        Predicate<Transport.Exchange> expired = after(0, "transaction/put");
        return call -> expired.test(call) && calls(call, LOCK) && call.method().equals("POST");
    }

    private static Predicate<Transport.Exchange> onceSet(AtomicBoolean flag, Predicate<Transport.Exchange> then) {
        return call -> flag.get() && then.test(call);
    }

    private void pruneAll() {
        assertThat(storage.history().prune(Duration.ZERO).warnings()).isEmpty();
    }

    /** Blobbers serve a removed pack until their next clean-up. */
    private void pruneAndDelete() {
        pruneAll();
        Parallel.pause(Duration.ofSeconds(25));
    }

    /** Version 2 needs half of version 1's pack, and is the folder that this returns. */
    private Path halfRemoved() throws IOException {
        Path local = files("tree", 12);
        storage.put(local, "/t", Progress.NONE);
        for (int odd = 1; odd < 12; odd += 2) {
            Files.delete(local.resolve(Integer.toString(odd)));
        }
        storage.sync(local, "/t", Progress.NONE, SyncOption.DELETE);
        return local;
    }

    private Path files(String name, int count) throws IOException {
        Path top = tree(name);
        for (int i = 0; i < count; i++) {
            Files.write(top.resolve(Integer.toString(i)), TestFiles.bytes(i, FILE_BYTES));
        }
        return top;
    }

    /** Coding adds a half, and padding and the other writer's version a few small packs. */
    private void assertSentOnce(int files) {
        assertThat(uploaded.get() * 2 / 3).isBetween((long) files * FILE_BYTES, files * (FILE_BYTES + 4000L) + 80_000);
    }

    private void assertHas(Storage from, String remote, Path local) {
        Path copy = directory.resolve("copy" + remote.replace('/', '-'));
        from.get(remote, copy, Progress.NONE);
        assertThat(ModelTree.hashesIn(copy)).isEqualTo(ModelTree.hashesIn(local));
    }
}
