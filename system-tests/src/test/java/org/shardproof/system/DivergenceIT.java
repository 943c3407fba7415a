package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.Rollback;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;

/** Commits that reach only some blobbers. */
@Order(6)
class DivergenceIT extends SdkFixture {
    private List<String> roots() {
        Allocation allocation = net.allocation();
        return allocation.blobberDetails().stream()
                .map(slot -> net.clients
                        .blobber(allocation, slot)
                        .list("/", 0, 1, "")
                        .allocationRoot())
                .toList();
    }

    @Test
    void aCommitThatReachesTooFewIsRolledBackAndNamesTheRest() throws IOException {
        Path kept = stored("few", 100_000);
        Allocation.Slot one = net.slot(1);
        Allocation.Slot other = net.slot(4);

        assertThatThrownBy(() -> putThrough(
                        call -> calls(call, "connection/commit") && (goesTo(call, one) || goesTo(call, other)),
                        TestFiles.random(directory.resolve("new"), 200_000),
                        "/few"))
                .hasMessageContainingAll("needs 5 of 6", one.name(), other.name());

        assertThat(roots()).isEqualTo(net.allocation().version().slotRoots());
        assertThat(fetched("/few")).hasSameBinaryContentAs(kept);
    }

    @Test
    void aCommitThatReachesEnoughStandsUnderOneTimestampAndTheRestCatchUp() throws IOException {
        Allocation.Slot missed = net.slot(2);
        Path file = TestFiles.random(directory.resolve("new"), 200_000);

        TreeUpload.Result result =
                putThrough(call -> calls(call, "connection/commit") && goesTo(call, missed), file, "/enough");

        assertThat(result.written().problems()).singleElement().asString().contains(missed.name());
        net.awaitSealed();
        assertThat(net.allocation().blobberDetails())
                .extracting(slot -> slot.redeemed().timestamp())
                .containsOnly(net.allocation().version().timestamp());
        net.stop(0, 1);
        assertThat(fetched("/enough")).hasSameBinaryContentAs(file);
    }

    @Test
    void aClientThatDiesBetweenBlobbersLeavesOneWholeVersionAndTheNextSettlesIt() throws IOException {
        stored("split/a", 300_000);
        stored("split/b", 300_000);
        Path changed = directory.resolve("changed");
        TestFiles.random(changed.resolve("a"), 100_000);
        TestFiles.random(changed.resolve("c"), 100_000);
        AtomicInteger commits = new AtomicInteger();

        // It lets go of its locks as it dies, or this test would spend half a minute waiting for them.
        assertThatThrownBy(() -> putThrough(
                        call -> calls(call, "connection/commit")
                                ? commits.incrementAndGet() > 3
                                : commits.get() > 0 && !calls(call, "writemarker/lock"),
                        changed,
                        "/split"))
                .isInstanceOf(ShardproofException.class);

        List<String> recorded = net.allocation().version().slotRoots();
        assertThat(roots()).filteredOn(recorded::contains).hasSize(3);

        TestFiles.assertSameTree(directory.resolve("in/split"), fetched("/split"));
        assertThat(net.storage.move("/split/b", "/split/c").warnings()).isEmpty();
        assertThat(roots()).isEqualTo(net.allocation().version().slotRoots());
        assertThat(fetched("/split/a")).hasSameBinaryContentAs(directory.resolve("in/split/a"));
        assertThat(fetched("/split/c")).hasSameBinaryContentAs(directory.resolve("in/split/b"));
    }

    @Test
    void aCommitWhoseConfirmationIsLostIsReportedAsStoredOrAsUncertain() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 1000);
        long before = net.allocation().version().number();
        Predicate<Transport.Exchange> confirmations = call -> {
            if (calls(call, "transaction/get")) {
                TestNetwork.await("the round", () -> net.allocation().version().number() > before);
            }
            return calls(call, "transaction/get");
        };
        AtomicBoolean sent = new AtomicBoolean();

        assertThat(putThrough(confirmations, file, "/known").written().commits())
                .isEqualTo(1);
        assertThatThrownBy(() -> putThrough(
                        call -> !calls(call, "writemarker/lock")
                                && (sent.get() || sent.compareAndExchange(false, calls(call, "transaction/put"))),
                        file,
                        "/unknown"))
                .hasMessageContaining("may have been recorded");
        TestNetwork.await("the record", () -> names("/").containsAll(List.of("known", "unknown")));
    }

    @Test
    void aThumbnailIsNotAcknowledgedOverAFileThatAnotherWriterHasJustStored() throws IOException {
        Path file = stored("raced", 1000);
        LocalTree rehearsedEarlier =
                LocalTree.scan(file, "/raced", Layout.DEFAULT).withThumbnail(file);

        TestNetwork.assertRefused(
                ErrorCode.CONFLICT,
                "another thumbnail",
                () -> new TreeUpload(net.storage.id(), net.clients, sent -> {}).run(rehearsedEarlier, Set.of()));
        assertThat(net.storage.stat("/raced").thumbnailSize()).isZero();
    }

    @Test
    void aPutThatRenewsAFileFirstSettlesItsHalfDoneRemoval() throws IOException {
        Path file = stored("renewed", 1000);
        PathEdits dying = new PathEdits(
                net.storage.id(), net.clients(net.owner, TestNetwork.cutWhen(call -> calls(call, "transaction/put"))));
        assertThatThrownBy(
                        () -> dying.run(PathEdits.remove(new VerifiedTree(net.ledger, net.allocation()), "/renewed")))
                .hasMessageContaining("cut off");

        assertThat(net.storage.put(file, file, "/renewed", Progress.NONE).warnings())
                .isEmpty();
        assertThat(net.storage.stat("/renewed").thumbnailSize()).isEqualTo(1000);
    }

    @Test
    void aClientThatDiesInARollbackLeavesTheEarlierVersion() throws IOException {
        Path file = stored("half-undone", 300_000);
        net.storage.remove("/half-undone");

        Rollback.run(
                net.storage.id(),
                net.clients(net.owner, TestNetwork.cutWhen(call -> calls(call, "connection/rollback"))));

        assertThat(fetched("/half-undone")).hasSameBinaryContentAs(file);
        assertThat(net.storage.copy("/half-undone", "/whole").warnings()).isEmpty();
        assertThat(fetched("/whole")).hasSameBinaryContentAs(file);
    }

    @Test
    void aFileDeletedWhileABlobberWasDownNeverComesBackAndThumbnailsAreRebuilt() throws IOException {
        stored("gone/secret", 123_456);
        Path shard = net.shardFile("/gone/secret", 3);
        Path small = TestFiles.random(directory.resolve("small"), 999);
        net.stop(3);
        net.storage.remove("/gone/secret");
        net.storage.put(TestFiles.random(directory.resolve("photo"), 4000), small, "/gone/photo", Progress.NONE);
        net.startAll();
        net.awaitSealed();

        assertThat(net.clients
                        .blobber(net.allocation(), net.slot(3))
                        .list("/gone", 0, 0, "")
                        .list())
                .extracting(ListedEntry::name)
                .containsExactly("photo");
        TestNetwork.await("the shard to go", () -> !Files.exists(shard));
        net.stop(0, 1);
        net.storage.getThumbnail("/gone/photo", directory.resolve("back"));
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(small);
        assertThat(names("/gone")).containsExactly("photo");
    }

    @Test
    void rollingBackTheOnlyCommitLeavesAnAllocationThatCanBeRepairedAndWritten() throws IOException {
        net.close();
        net = new TestNetwork(Wallet.generate(new Random(4)));
        Allocation.Slot missed = net.slot(5);
        putThrough(call -> goesTo(call, missed), TestFiles.random(directory.resolve("only"), 1000), "/only");
        net.awaitSealed();

        assertThat(net.storage.rollback().warnings())
                .singleElement()
                .asString()
                .contains(missed.name(), "version before");

        assertThat(names("/")).isEmpty();
        net.awaitSealed();
        Path next = TestFiles.random(directory.resolve("next"), 2000);
        assertThat(net.storage.put(next, "/next", Progress.NONE).warnings()).isEmpty();
        net.awaitSealed();
        assertThat(fetched("/next")).hasSameBinaryContentAs(next);
    }

    @Test
    void editorsAndWritersAtOnceLoseNoUpdate() throws IOException {
        stored("busy/moved", 10);
        stored("busy/removed", 20);
        Path same = TestFiles.random(directory.resolve("same"), 5_000_000);
        List<Runnable> writers = List.of(
                () -> net.storage.move("/busy/moved", "/busy/there"),
                () -> net.storage.remove("/busy/removed"),
                () -> net.storage.mkdir("/busy/made"),
                () -> net.storage.put(same, "/busy/same", Progress.NONE),
                () -> net.storage.put(same, "/busy/same", Progress.NONE));

        net.clients.parallel().drain(writers, writers.size(), Runnable::run);

        assertThat(names("/busy")).containsExactly("made", "same", "there");
        assertThat(fetched("/busy/same")).hasSameBinaryContentAs(same);
    }
}
