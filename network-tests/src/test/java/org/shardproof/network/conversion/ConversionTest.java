package org.shardproof.network.conversion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Checks;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.client.Verification;
import org.shardproof.client.volume.format.Padding;
import org.shardproof.client.volume.store.Room;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.NodeTables;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** What version 0.1.0 encrypted, before and after it becomes a volume. */
class ConversionTest extends OldFilesFixture {
    private long commits() {
        return owner.allocation().version().number();
    }

    private void assertRangeReads() throws IOException {
        ByteArrayOutputStream range = new ByteArrayOutputStream();
        storage.read(PHOTO, 65_000, 200_000, range);
        assertThat(range.toByteArray())
                .isEqualTo(Arrays.copyOfRange(Files.readAllBytes(local(PHOTO)), 65_000, 265_000));
    }

    @Test
    void itIsVerifiedAsItIsAndKeepsItsChecksWhenItIsConverted() throws IOException {
        storeAsOld();
        long before = commits();
        assertThat(storage.checks().read(null, 100, Progress.NONE))
                .extracting(Verification::sound, Verification::files)
                .containsExactly(true, 3L);
        assertThat(commits()).isEqualTo(before);

        storage.mkdir("/converted");
        List<Checks.CheckedFile> files = new ArrayList<>();
        storage.checks().forEachFile("/album", files::add, lost -> Assertions.fail(lost.reason()));
        owner.corruptShard(owner.objectOf(PHOTO), 5);

        assertThat(files).hasSize(2).allMatch(file -> file.last().read() != null);
        assertThat(storage.checks().sample(null, Progress.NONE).damaged())
                .extracting(Verification.Damage::path)
                .containsExactly(PHOTO);
    }

    @Test
    void itIsRecodedOnlyOnceItIsConverted() throws IOException {
        storeAsOld();
        Runnable recode = () -> storage.placement().recode(SMALL, List.of(), false, Progress.NONE);
        assertRefused(ErrorCode.INVALID_OPERATION, "allocation convert", recode::run);

        storage.history().snapshot("converted");
        recode.run();

        assertThat(owner.allocation().layout()).isEqualTo(SMALL);
        assertAllReads();
        assertRangeReads();
    }

    @Test
    void itReadsAsItIsWithoutAWrite() throws IOException {
        storeAsOld();
        Storage friend = shareAsOld("/album");
        long before = commits();

        assertAllReads();
        assertRangeReads();
        assertThat(storage.list("/"))
                .extracting(Storage.Entry::name, Storage.Entry::size)
                .containsExactly(tuple("album", 301_000L), tuple("bare", 0L), tuple("empty", 0L));
        assertThat(storage.where(PHOTO)).hasSize(6);
        friend.get("/", directory.resolve("shared"), Progress.NONE);
        TestFiles.assertSameTree(local("/album"), directory.resolve("shared"));
        assertThat(storage.sharing().list()).extracting(Sharing.Active::path).containsExactly("/album");
        TestFiles.invert(local(PHOTO), 0, 1);
        Files.delete(local("/empty"));
        assertThat(storage.sync(tree, "/", Progress.NONE, SyncOption.DRY_RUN, SyncOption.DELETE))
                .extracting(Storage.Synced::sent, Storage.Synced::removed, Storage.Synced::unchanged)
                .containsExactly(List.of(PHOTO), List.of("/empty"), 1L);
        assertRefused(ErrorCode.INVALID_OPERATION, "has no history yet", storage.history()::versions);
        assertThat(storage.history().space().current()).isGreaterThan(301_000);

        assertThat(commits()).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itSendsNoFileAgainHidesWhatWasShownAndIsAuditedAndRebuilt(boolean primary) throws IOException {
        if (primary) {
            use(net.newOwner(Layout.DEFAULT, AllocationOption.PRIMARY));
        }
        storeAsOld();
        AtomicLong sent = new AtomicLong();
        Storage counted = through(call -> {
            if (calls(call, "file/upload") || calls(call, "file/distribute")) {
                call.body().forEach(part -> sent.addAndGet(part.length));
            }
            return net.http.send(call);
        });

        assertThat(counted.history().convert()).isTrue();

        assertThat(sent.get()).as("two small packs").isBetween(32_000L, 100_000L);
        assertThat(storage.history().convert()).isFalse();
        assertThat(storage.history().versions())
                .extracting(History.Version::number, History.Version::added)
                .containsExactly(tuple(1L, 3L));
        assertAllReads();
        assertRangeReads();
        assertNothingOldShows();
        owner.awaitConfirmed();
        int slot = primary ? Layout.PRIMARY : 0;
        assertThat(owner.challenge(slot)).isEqualTo(Outcome.PROVED);
        assertThat(owner.awaitVerdict(owner.challengePiece(owner.objectOf(PHOTO), slot))
                        .result())
                .isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();

        DurableFiles.deleteTree(owner.holder(slot).shards(storage.id()));
        assertThat(owner.challenge(slot)).isEqualTo(Outcome.MISSING);
        owner.awaitRepair(slot);
        owner.stopHolders(primary ? new int[] {0, 1, 2} : new int[] {4, 5});
        assertAllReads();
    }

    @Test
    void theFirstWriteConvertsItAndSaysThatOldTicketsHaveEnded() throws IOException {
        storeAsOld();
        Storage friend = shareAsOld("/album");
        TestFiles.random(local("/new"), 10);
        List<String> notices = new ArrayList<>();
        Storage told = net.sdk(owner.wallet).onNotice(notices::add).open(storage.id());

        Storage.Synced synced = told.sync(tree, "/", Progress.NONE);

        assertThat(synced)
                .extracting(Storage.Synced::sent, Storage.Synced::unchanged, Storage.Synced::version)
                .containsExactly(List.of("/new"), 3L, 2L);
        assertThat(notices)
                .satisfiesExactly(
                        first -> assertThat(first).contains("Converting"),
                        second -> assertThat(second).contains("tickets (1) have ended", "shardproof share"));
        assertRefused(ErrorCode.INVALID_AUTHTICKET, "ask the owner for a new ticket", () -> friend.list("/"));
        assertThat(storage.sharing().list()).isEmpty();
        assertAllReads();
        assertNothingOldShows();
        net.advance(Duration.ofSeconds(16));
        for (TestNode node : List.of(net.ledgerNode(), owner.holder(0), owner.holder(5))) {
            for (String old : List.of("album", "notes.txt", "image/png", "2020-02-03T")) {
                assertThat(NodeTables.tablesWith(node, old))
                        .as("%s on %s", old, node.name())
                        .containsExactly("recorded_version");
            }
        }
    }

    @Test
    void convertedFilesAreMovedSharedReplacedRestoredAndPruned() throws IOException {
        storeAsOld();
        storage.move("/album", "/moved");
        storage.copy("/moved/photo.png", "/copy.png");
        RemotePath photo = new RemotePath(owner.objectOf("/copy.png"));
        Storage friend = net.sdk(net.newWallet(Scheme.ED25519))
                .openShared(storage.sharing().share("/moved", Sharing.ANYONE, null));
        friend.get("/", directory.resolve("shared"), Progress.NONE);
        TestFiles.assertSameTree(local("/album"), directory.resolve("shared"));

        Path other = stored("moved/photo.png", 5000);
        assertThat(fetched("/moved/photo.png")).hasSameBinaryContentAs(other);
        storage.history().restore("/", "1");
        storage.history().prune(Duration.ZERO);
        assertAllReads();

        storage.remove(PHOTO);
        assertThat(owner.records()).extracting(ObjectRecord::path).contains(photo);
        assertThat(storage.history().prune(Duration.ZERO).freed()).isGreaterThan(250_000);
        assertThat(owner.records()).extracting(ObjectRecord::path).doesNotContain(photo);
        assertThat(fetched("/album/Дом/notes.txt")).hasSameBinaryContentAs(local("/album/Дом/notes.txt"));
    }

    /** The second leaves an allocation that looks like a new volume. */
    @ParameterizedTest
    @ValueSource(strings = {"/album", "/"})
    void aRollbackStillUndoesTheLastWriteOfTheOldVersion(String removed) throws IOException {
        storeAsOld();
        commitAsOld(new ObjectChange.Remove(new RemotePath(removed), false));

        assertThat(storage.rollback().commits()).isEqualTo(1);

        assertAllReads();
        assertThat(isMarked()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/shardproof-min-client", "/shardproof-versions/7/file", "/shardproof-packs/file"})
    void aNameThatAVolumeNeedsIsRefusedBeforeTheMark(String remote) throws IOException {
        TestFiles.random(local(remote), 10);
        storeAsOld();
        long before = commits();

        assertRefused(
                ErrorCode.INVALID_OPERATION, "needs the name /" + remote.split("/")[1], () -> storage.mkdir("/new"));

        assertThat(commits()).isEqualTo(before);
        assertAllReads();
    }

    /** Long names that do not compress, each in a directory of its own, take the most room for their number. */
    @Test
    @Tag("soak")
    void aFullAllocationIsRefusedBeforeTheMarkAndOneThatIsNotCanStillFreeRoom() throws IOException {
        TestFiles.random(local("/large"), 1 << 20);
        Path deep = tree;
        for (int i = 0; i < 150; i++) {
            deep = (i % 10 == 0 ? tree : deep).resolve(Base64.getUrlEncoder().encodeToString(TestFiles.bytes(i, 189)));
            Files.createDirectories(deep);
        }
        storeAsOld();
        long size = Room.used(owner.allocation());
        long before = commits();

        for (boolean converted = false; !converted; size += 2 * Padding.SMALLEST_STEP) {
            assertThat(commits()).isEqualTo(before);
            storage.rental().resize(size);
            try {
                converted = storage.history().convert();
            } catch (ShardproofException e) {
                assertThat(e).hasMessageContainingAll("too full to become a volume", "allocation resize");
            }
        }

        assertAllReads();
        storage.remove(PHOTO);
        assertThat(storage.history().prune(Duration.ZERO).freed()).isGreaterThan(200_000);
    }

    /** The ledger is told of each file anew, although no shard is sent. */
    @Test
    @Tag("soak")
    void aFileThatWasLostStaysKnownAsLostUntilItIsPutAgain() throws IOException {
        use(net.newOwner(new Layout(2, 1)));
        storeAsOld();
        owner.awaitConfirmed();
        String notes = "/album/Дом/notes.txt";
        Files.delete(owner.shardFile(notes, 1));
        Files.delete(owner.shardFile(notes, 2));
        for (int slot : List.of(2, 1)) {
            owner.holder(slot)
                    .host(net.operator)
                    .scrubShard(owner.holder(slot).hosted(), owner.id(), new RemotePath(notes), null);
            net.await("the rest to be rebuilt", () -> !owner.slot(slot).gaps().isEmpty());
        }
        owner.awaitConfirmed();
        net.await("the file to count as lost", () -> lost() == 1);
        List<List<Hash>> gaps = gaps();

        storage.history().convert();

        assertNothingOldShows();
        for (int round = 0; round < 50; round++) {
            assertThat(gaps()).as("in round %d", round).isEqualTo(gaps);
            assertThat(lost()).as("in round %d", round).isEqualTo(1);
            net.advance(TestNetwork.ROUND);
        }
        assertThat(fetched(PHOTO)).hasSameBinaryContentAs(local(PHOTO));
        assertRefused(ErrorCode.TOO_FEW_SHARDS, "cannot read " + notes, () -> fetched(notes));

        storage.put(local(notes), notes, Progress.NONE);
        assertThat(fetched(notes)).hasSameBinaryContentAs(local(notes));
        storage.history().prune(Duration.ZERO);
        net.await("the gaps to close", () -> lost() == 0 && gaps().stream().allMatch(List::isEmpty));
    }

    private long lost() {
        return net.ledger.status(owner.wallet.id()).lost();
    }

    private List<List<Hash>> gaps() {
        return owner.allocation().blobberDetails().stream()
                .map(Allocation.Slot::gaps)
                .toList();
    }
}
