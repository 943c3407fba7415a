package org.shardproof.network.protection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.index.ChunkIndex;
import org.shardproof.client.volume.pack.BlobCache;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.simulation.cluster.StolenKey;
import org.shardproof.testing.TestFiles;

class VolumeProtectionTest extends ProtectedFixture {
    private static final int SIZE = 200_000;

    private Path kept;

    /** Leaves /in/kept in a pack to which a prune has moved it, as version 2, which has a name. */
    private void storeAndMove() throws IOException {
        storeTwo();
        storage.remove("/in/dropped");
        storage.history().prune(Duration.ZERO);
        storage.history().snapshot("good");
    }

    private void storeTwo() throws IOException {
        kept = TestFiles.random(directory.resolve("in/kept"), SIZE);
        TestFiles.random(directory.resolve("in/dropped"), SIZE + 1);
        storage.put(directory.resolve("in"), "/in", Progress.NONE);
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @Test
    void aPruneGivesNoticeAndFreesRoomOnceThatIsDue() throws IOException {
        storage.protection().setPeriod(PERIOD);
        storeTwo();
        storage.remove("/in/dropped");
        Path shard = owner.shardFile(owner.objectOf("/in/kept"), 0);

        History.Pruned first = storage.history().prune(Duration.ZERO);
        assertThat(first.versions() + first.freed()).isZero();
        assertThat(first.noticed()).isGreaterThan(2 * SIZE);
        assertThat(alerts()).hasSize(1);
        net.skip(PERIOD.minusHours(1));
        assertThat(storage.history().prune(Duration.ZERO).freed()).isZero();
        assertThat(copyAt("1", "/in/dropped")).hasSameBinaryContentAs(directory.resolve("in/dropped"));

        net.skip(Duration.ofHours(2));
        History.Pruned second = storage.history().prune(Duration.ZERO);
        assertThat(second.versions()).isEqualTo(1);
        assertThat(second.freed()).isGreaterThan(SIZE * 3 / 2);
        assertThat(second.warnings()).isEmpty();
        net.await("the pack to be deleted", () -> !Files.exists(shard));
        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
        assertThat(copyAt("2", "/in/kept")).hasSameBinaryContentAs(kept);
    }

    @Test
    void whatIsRestoredOrStoredAgainDependsOnNoNotice() throws IOException {
        storage.protection().setPeriod(PERIOD);
        storeTwo();
        storage.remove("/in");
        storage.history().prune(Duration.ZERO);
        assertThat(storage.put(kept, "/again", Progress.NONE).resumed()).isZero();

        storage.history().restore("/in", "1");
        assertThat(storage.protection().notices()).isEmpty();
        letThePeriodPass();
        storage.history().prune(Duration.ZERO);
        letThePeriodPass();
        storage.history().prune(Duration.ZERO);
        assertThat(fetched("/in/dropped")).hasSameBinaryContentAs(directory.resolve("in/dropped"));
    }

    @Test
    void nodesRefuseWhatWouldDestroyOrHideAVersion() {
        write("/a", "one");
        write("/a", "two");
        storage.protection().setPeriod(PERIOD);
        StolenKey thief = thief();
        long date = thief.now() + 600;
        RemotePath first = Catalog.names(thief.tree(), 1, 1).get(0).path();

        assertBothRefuse(new ObjectChange.Remove(first, false));
        assertBothRefuse(new ObjectChange.Remove(ObjectNames.PACKS, false));
        assertBothRefuse(new ObjectChange.Remove(MinClient.PATH, false));
        ObjectRecord mark = owner.record(MinClient.PATH.text());
        assertRefused(
                ErrorCode.PROTECTED,
                "protect",
                () -> thief.record(new ObjectChange.Put(
                        MinClient.PATH, mark.coded(), new Attributes("", MinClient.mediaType(99), null, ""))));
        for (RemotePath name : List.of(
                new VersionName(999_999_999_999_999_999L, 0, false, "x", date).path(),
                new VersionName(1, 1, false, "x", date).path(),
                new VersionName(2, 0, false, "x", date).path(),
                new VersionName(3, 0, true, "x", date).path(),
                new VersionName(3, 0, false, "x", 0).path(),
                first.parent().child("junk"),
                ObjectNames.VERSIONS.child("junk"),
                ObjectNames.PACKS.child("junk"),
                new RemotePath("/junk"))) {
            assertRefused(ErrorCode.PROTECTED, "protect", () -> thief.record(new ObjectChange.Mkdir(name, "")));
        }

        // A long stream takes a lease and gives it back, and one that never ends holds up no prune.
        thief.commit(new ObjectChange.Mkdir(ObjectNames.LEASES.child("0".repeat(32)), "2999-01-01T00:00:00Z"));
        write("/long", "x".repeat(5 << 20));
        storage.history().prune();
        assertThat(thief.tree().childrenAt(ObjectNames.LEASES)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"no record", "no head", "other files in a revision", "no relocations", "forged chunk"})
    void afterAThiefsHeadEveryVersionIsListedReadAndRestored(String head) throws IOException {
        storeAndMove();
        storage.protection().setPeriod(PERIOD);
        write("/new", "new");
        publish(head);

        assertThat(storage.history().versions())
                .extracting(History.Version::number)
                .contains(2L, 3L);
        assertThat(storage.history().versions("/new"))
                .extracting(History.Version::number)
                .contains(3L);
        assertThat(copyAt("good", "/in/kept")).hasSameBinaryContentAs(kept);
        assertThat(text(storage.at("3"), "/new")).isEqualTo("new");

        storage.history().restore("/", "3");
        write("/after", "after");
        assertThat(names("/")).containsExactly("after", "in", "in/kept", "new");
        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
    }

    @Test
    void theOwnersPruningDoesNotFinishAThiefsWork() throws IOException {
        storeAndMove();
        storage.protection().setPeriod(PERIOD);
        publish((write, head) ->
                head.withRoot(Entry.EMPTY_DIRECTORY).withKeep(Duration.ZERO).withSnapshots(List.of()));
        net.skip(Duration.ofDays(2));
        write("/unaware", "u");
        VerifiedTree tree = thief().tree();
        assertThat(Catalog.heads(Catalog.names(tree, 2, 2)))
                .singleElement()
                .satisfies(name ->
                        assertThat(tree.noticeOf(tree.require(name.path()))).isEmpty());
        assertThat(storage.protection().notices()).as("the write has pruned").isNotEmpty();

        storage.history().setKeep(Duration.ofDays(30));
        storage.history().prune(Duration.ZERO);
        assertThat(alerts()).hasSize(1);
        letThePeriodPass();
        assertThat(storage.history().prune().warnings())
                .singleElement()
                .asString()
                .contains("under notice");
        assertThat(copyAt("2", "/in/kept")).hasSameBinaryContentAs(kept);
    }

    @ParameterizedTest
    @ValueSource(strings = {"no relocations", "forged chunk"})
    void noPruneGoesByWrongRelocations(String head) throws IOException {
        storeAndMove();
        storage.protection().setPeriod(PERIOD);
        String pack = owner.objectOf("/in/kept");
        publish(head);

        assertThatThrownBy(() -> storage.history().prune()).isInstanceOf(ShardproofException.class);
        assertThat(thief().tree().noticeOf(owner.record(pack))).isEmpty();
    }

    @Test
    void packsThatOnlyTheLedgerHasHeardOfHideNothing() throws IOException {
        storeTwo();
        storage.protection().setPeriod(PERIOD);
        ObjectRecord pack = owner.record(owner.objectOf("/in/kept"));
        List<ShardRoots> wrong = new ArrayList<>(pack.shards());
        Collections.reverse(wrong);
        CodedContent nowhere = new CodedContent(pack.actualFileSize(), pack.actualFileHash(), wrong, null);
        thief().record(new ObjectChange.Put(ObjectId.random().under(ObjectNames.PACKS), nowhere, Attributes.NONE));

        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
        net.await("repairs to begin", () -> !owner.ledger.repairs(owner.id()).isEmpty());
        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
        net.advance(Duration.ofMinutes(2));
        assertThat(copyAt("1", "/in/kept")).hasSameBinaryContentAs(kept);
    }

    private Path copyAt(String when, String remote) {
        Path copy = directory.resolve(UUID.randomUUID().toString());
        storage.at(when).get(remote, copy, Progress.NONE);
        return copy;
    }

    private void publish(String head) {
        VolumeKeys keys = VolumeKeys.of(owner.wallet, owner.id());
        List<VersionName> names = Catalog.names(thief().tree(), 0, Long.MAX_VALUE);
        VersionName last = names.get(names.size() - 1);
        BlobRef earlier = VersionRecord.open(names.get(0), keys).head();
        switch (head) {
            case "no record" -> name(new VersionName(last.number() + 1, 0, false, "garbage", 0));
            case "no head" ->
                name(new VersionRecord(
                                last.number() + 1,
                                0,
                                Instant.MAX,
                                Changes.NONE,
                                false,
                                Integer.MAX_VALUE,
                                Integer.MAX_VALUE,
                                new BlobRef(keys.versions(), earlier.size(), earlier.copies()))
                        .seal(keys));
            case "other files in a revision" ->
                name(new VersionRecord(
                                last.number(), last.revision() + 1, Instant.EPOCH, Changes.NONE, true, 0, 0, earlier)
                        .seal(keys));
            case "no relocations" ->
                publish((write, latest) -> latest.withRelocations(null).withSnapshots(List.of()));
            default -> publish(this::withForgedChunk);
        }
    }

    /** Other bytes, sealed under the chunk's own key. */
    private Head withForgedChunk(VolumeWrite write, Head latest) {
        Entry file = Directories.require(write.blobs(), latest.root(), new RemotePath("/in/kept"));
        BlobRef chunk = ((Content.Chunks) file.content()).extents().get(0).chunk();
        Relocations.Edits edits = new Relocations.Edits();
        edits.move(write.blobs()
                .add(PackItem.Kind.CHUNK, chunk.key(), SIZE, Blobs.payload(new byte[SIZE], SIZE), chunk.first()));
        return latest.withRelocations(edits.applyTo(write.blobs(), latest.relocations()));
    }

    private void name(VersionName name) {
        thief().commit(new ObjectChange.Mkdir(name.datedAt(thief().now() + 60).path(), ""));
    }

    private void publish(BiFunction<VolumeWrite, Head, Head> edit) {
        VolumeKeys keys = VolumeKeys.of(owner.wallet, owner.id());
        NodeClients clients = thief().clients();
        try (ReadSession session =
                new ReadSession(new ObjectTree(owner.allocation(), clients, null, new DirectoryCache()), clients)) {
            new Volume(session, keys, new ChunkIndex(keys, null), new BlobCache(), notice -> {})
                    .write(
                            true,
                            bytes -> {},
                            write -> write.publish(latest -> Draft.of(edit.apply(write, latest.head()))));
        }
    }
}
