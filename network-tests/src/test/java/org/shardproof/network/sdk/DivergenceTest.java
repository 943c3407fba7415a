package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.files.Upload;
import org.shardproof.client.files.UploadRules;
import org.shardproof.client.files.local.Filter;
import org.shardproof.client.files.local.LocalScan;
import org.shardproof.client.files.local.Stamps;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.Rollback;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Commits that reach only some blobbers. */
class DivergenceTest extends StorageFixture {
    /** Plain, since these tests look at single objects on the blobbers. */
    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    private List<Hash> roots() {
        Allocation allocation = owner.allocation();
        return allocation.blobberDetails().stream()
                .map(slot -> owner.clients
                        .blobber(allocation, slot)
                        .list(RemotePath.ROOT, 0, 1, "")
                        .allocationRoot())
                .toList();
    }

    @Test
    void aCommitThatReachesTooFewIsRolledBackAndNamesTheRest() throws IOException {
        Path kept = stored("few", 100_000);
        Allocation.Slot one = owner.slot(1);
        Allocation.Slot other = owner.slot(4);

        assertThatThrownBy(() -> putThrough(
                        call -> calls(call, "connection/commit") && (goesTo(call, one) || goesTo(call, other)),
                        TestFiles.random(directory.resolve("new"), 200_000),
                        "/few"))
                .hasMessageContainingAll("needs 5 of 6", one.name(), other.name());

        assertThat(roots()).isEqualTo(owner.allocation().version().slotRoots());
        assertThat(fetched("/few")).hasSameBinaryContentAs(kept);
    }

    @Test
    void aCommitThatReachesEnoughStandsUnderOneTimestampAndTheRestCatchUp() throws IOException {
        Allocation.Slot missed = owner.slot(2);
        Path file = TestFiles.random(directory.resolve("new"), 200_000);

        Storage.Stored result =
                putThrough(call -> calls(call, "connection/commit") && goesTo(call, missed), file, "/enough");

        assertThat(result.warnings()).singleElement().asString().contains(missed.name());
        owner.awaitConfirmed();
        assertThat(owner.allocation().blobberDetails())
                .extracting(slot -> slot.redeemed().timestamp())
                .containsOnly(owner.allocation().version().timestamp());
        owner.stopHolders(0, 1);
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

        assertThatThrownBy(() -> putThrough(
                        call -> calls(call, "connection/commit") ? commits.incrementAndGet() > 3 : commits.get() > 0,
                        changed,
                        "/split"))
                .isInstanceOf(ShardproofException.class);

        List<Hash> recorded = owner.allocation().version().slotRoots();
        assertThat(roots()).filteredOn(recorded::contains).hasSize(3);

        TestFiles.assertSameTree(directory.resolve("in/split"), fetched("/split"));
        assertThat(storage.move("/split/b", "/split/c").warnings()).isEmpty();
        assertThat(roots()).isEqualTo(owner.allocation().version().slotRoots());
        assertThat(fetched("/split/a")).hasSameBinaryContentAs(directory.resolve("in/split/a"));
        assertThat(fetched("/split/c")).hasSameBinaryContentAs(directory.resolve("in/split/b"));
    }

    @Test
    void aCommitWhoseConfirmationIsLostIsReportedAsStoredOrAsUncertain() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 1000);
        AtomicBoolean sent = new AtomicBoolean();
        Function<Transport, Storage> losingReplies = line -> through(call -> {
            var reply = line.send(call);
            sent.compareAndSet(false, calls(call, "transaction/put"));
            return calls(call, "transaction/put") ? net.cutWhen(any -> true).send(call) : reply;
        });

        assertThat(losingReplies
                        .apply(net.cutWhen(call -> false))
                        .put(file, "/known", Progress.NONE)
                        .commits())
                .isEqualTo(1);
        sent.set(false);
        assertThatThrownBy(() -> losingReplies
                        .apply(net.cutWhen(call -> sent.get() && !calls(call, "writemarker/lock")))
                        .put(file, "/unknown", Progress.NONE))
                .hasMessageContaining("may have been recorded");
        net.await("the record", () -> names("/").containsAll(List.of("known", "unknown")));
    }

    @Test
    void aThumbnailIsNotAcknowledgedOverAFileThatAnotherWriterHasJustStored() throws IOException {
        Path file = stored("raced", 1000);
        LocalScan scan = new LocalScan(file, new RemotePath("/raced"), new Filter(List.of(), false, false, List.of()));
        Upload upload = new Upload(scan, UploadRules.PUT, new Stamps(null, scan.top()), Files.readAllBytes(file));
        LocalTree rehearsedEarlier = new LocalTree(List.of(scan.top()), upload.thumbnail(), Set.of());

        assertRefused(
                ErrorCode.CONFLICT,
                "another thumbnail",
                () -> new TreeUpload(owner.id(), owner.clients, upload, new Report(), sent -> {})
                        .run(rehearsedEarlier, Set.of()));
        assertThat(storage.stat("/raced").thumbnailSize()).isZero();
    }

    @Test
    void aPutThatRenewsAFileFirstSettlesItsHalfDoneRemoval() throws IOException {
        Path file = stored("renewed", 1000);
        PathEdits dying = new PathEdits(
                owner.id(), net.clients(owner.wallet, net.cutWhen(call -> calls(call, "transaction/put"))));
        assertThatThrownBy(() -> dying.run(PathEdits.remove(
                        new VerifiedTree(owner.ledger, owner.allocation()), new RemotePath("/renewed"))))
                .hasMessageContaining("cut off");

        assertThat(storage.put(file, file, "/renewed", Progress.NONE).warnings())
                .isEmpty();
        assertThat(storage.stat("/renewed").thumbnailSize()).isEqualTo(1000);
    }

    @Test
    void aClientThatDiesInARollbackLeavesTheEarlierVersion() throws IOException {
        Path file = stored("half-undone", 300_000);
        storage.remove("/half-undone");

        Rollback.run(owner.id(), net.clients(owner.wallet, net.cutWhen(call -> calls(call, "connection/rollback"))));

        assertThat(fetched("/half-undone")).hasSameBinaryContentAs(file);
        assertThat(storage.copy("/half-undone", "/whole").warnings()).isEmpty();
        assertThat(fetched("/whole")).hasSameBinaryContentAs(file);
    }

    @Test
    void aFileDeletedWhileABlobberWasDownNeverComesBackAndThumbnailsAreRebuilt() throws IOException {
        stored("gone/secret", 123_456);
        Path shard = owner.shardFile("/gone/secret", 3);
        Path small = TestFiles.random(directory.resolve("small"), 999);
        owner.stopHolders(3);
        storage.remove("/gone/secret");
        storage.put(TestFiles.random(directory.resolve("photo"), 4000), small, "/gone/photo", Progress.NONE);
        net.startAll();
        owner.awaitConfirmed();

        assertThat(owner.clients
                        .blobber(owner.allocation(), owner.slot(3))
                        .list(new RemotePath("/gone"), 0, 0, "")
                        .list())
                .extracting(ListedEntry::name)
                .containsExactly("photo");
        net.await("the shard to go", () -> !Files.exists(shard));
        owner.stopHolders(0, 1);
        storage.getThumbnail("/gone/photo", directory.resolve("back"));
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(small);
        assertThat(names("/gone")).containsExactly("photo");
    }

    @Test
    void rollingBackTheOnlyCommitLeavesAnAllocationThatCanBeRepairedAndWritten() throws IOException {
        Allocation.Slot missed = owner.slot(5);
        putThrough(call -> goesTo(call, missed), TestFiles.random(directory.resolve("only"), 1000), "/only");
        owner.awaitConfirmed();

        assertThat(storage.rollback().warnings()).singleElement().asString().contains(missed.name(), "version before");

        assertThat(names("/")).isEmpty();
        owner.awaitConfirmed();
        Path next = TestFiles.random(directory.resolve("next"), 2000);
        assertThat(storage.put(next, "/next", Progress.NONE).warnings()).isEmpty();
        owner.awaitConfirmed();
        assertThat(fetched("/next")).hasSameBinaryContentAs(next);
    }
}
