package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** A volume goes on when a head or a directory is lost in both its copies. */
class LostNodesTest extends LossFixture {
    @ParameterizedTest
    @EnumSource
    void withoutTheLatestHeadEarlierVersionsAreReadAndMadeCurrent(Loss how) throws IOException {
        Path first = stored("d/a", 1000);
        Wallet friend = net.newWallet(Scheme.ED25519);
        Storage shared = net.sdk(friend).openShared(storage.sharing().share("/d", friend.id(), null));
        storage.history().snapshot("first");
        stored("d/b", 2000);
        List<String> lost = latestPacks();
        lose(how, lost);

        for (ThrowingCallable refused : List.<ThrowingCallable>of(
                () -> storage.list("/"),
                () -> storage.at("2").list("/"),
                () -> storage.mkdir("/new"),
                () -> storage.history().snapshot("second"),
                () -> storage.history().restore("/d", "1"),
                () -> storage.history().prune(Duration.ZERO))) {
            assertThatThrownBy(refused).hasMessageContainingAll("version 2 is lost", "restore / --at 1");
        }
        assertThat(storage.history().versions())
                .extracting(History.Version::number)
                .containsExactly(2L, 1L);
        assertThat(storage.history().versions("/d"))
                .extracting(History.Version::number)
                .containsExactly(1L);
        storage.at("first").get("/d/a", directory.resolve("a"), Progress.NONE);
        assertThat(directory.resolve("a")).hasSameBinaryContentAs(first);

        Storage.Changed recovered =
                how == Loss.OBJECT_GONE ? storage.rollback() : storage.history().restore("/", "1");

        assertThat(recovered.version()).isEqualTo(3);
        assertThat(shared.list("/")).extracting(Storage.Entry::name).containsExactly("a");
        stored("c", 10);
        assertThatThrownBy(() -> storage.history().prune()).hasMessageContainingAll("version 2 has lost", "--keep 0s");
        storage.history().prune(Duration.ZERO);
        assertThat(objects()).doesNotContainAnyElementsOf(lost);
        assertThat(storage.at("first").list("/d")).hasSize(1);
        assertThat(names("/")).containsExactly("c", "d", "d/a");
    }

    @Test
    void aLostRevocationOrSnapshotBringsNoShareBackAndExpiresNoVersion() throws IOException {
        stored("a", 1000);
        Wallet friend = net.newWallet(Scheme.ED25519);
        storage.sharing().share("/", friend.id(), null);
        storage.sharing().share("/a", friend.id(), null);
        storage.sharing().revoke("/", friend.id());
        List<String> lost = new ArrayList<>(latestPacks());
        storage.history().snapshot("first");
        lost.addAll(latestPacks());
        stored("b", 2000);
        lost.addAll(latestPacks());
        lose(Loss.OBJECT_GONE, lost);

        assertThatThrownBy(() -> storage.mkdir("/new")).hasMessageContainingAll("restore / --at 1", "ends all shares");
        storage.history().restore("/", "1");
        stored("c", 10);

        assertThat(names("/")).containsExactly("a", "c");
        assertThat(storage.sharing().list()).isEmpty();
        assertThat(owner.ledger.shares(owner.id())).isEmpty();
        assertThat(storage.history().keep()).isGreaterThan(Duration.ofDays(36_000));
    }

    @Test
    void afterALostPruneThePacksSayWhereBlobsWereMoved() throws IOException {
        Path kept = TestFiles.random(directory.resolve("in/kept"), 1_100_000);
        TestFiles.random(directory.resolve("in/dropped"), 200_001);
        storage.put(directory.resolve("in"), "/in", Progress.NONE);
        storage.remove("/in/dropped");
        storage.history().snapshot("good");
        stored("b", 100);
        String origin = owner.objectOf("/in/kept");
        storage.history().prune(Duration.ZERO);
        String moved = owner.objectOf("/in/kept");
        assertThat(objects()).doesNotContain(origin);
        stored("dead", 100_000);
        storage.remove("/dead");
        storage.history().prune(Duration.ZERO);
        assertThat(owner.objectOf("/in/kept")).isEqualTo(moved);
        lose(Loss.OBJECT_GONE, latestPacks());

        assertThatThrownBy(() -> storage.mkdir("/new")).hasMessageContaining("restore / --at 2");
        owner.stopHolders(0, 1);
        assertThatThrownBy(() -> storage.history().restore("/", "good")).isInstanceOf(ShardproofException.class);
        net.startAll();
        storage.history().restore("/", "good");

        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
        stored("new", 10);
        storage.history().prune(Duration.ZERO);
        assertThat(names("/")).containsExactly("in", "in/kept", "new");
        assertThat(fetched("/in/kept")).hasSameBinaryContentAs(kept);
    }

    @Test
    void aLostSalvageEndsNoShare() throws IOException {
        Path kept = stored("kept", 1000);
        List<String> ofKept = latestPacks();
        Wallet friend = net.newWallet(Scheme.ED25519);
        Storage shared = net.sdk(friend).openShared(storage.sharing().share("/", friend.id(), null));
        stored("a", 2000);
        stored("b", 2000);
        lose(Loss.OBJECT_GONE, ofKept.subList(0, 1));
        storage.history().prune();
        lose(Loss.OBJECT_GONE, latestPacks());

        storage.history().restore("/", "2");

        assertThat(fetched("/kept")).hasSameBinaryContentAs(kept);
        assertThat(shared.list("/")).extracting(Storage.Entry::name).containsExactly("a", "kept");
    }

    @Test
    void aVolumeWithNoVersionLeftStartsAfresh() throws IOException {
        stored("a", 1000);
        stored("a", 2000);
        storage.history().prune(Duration.ZERO);
        lose(Loss.OBJECT_GONE, latestPacks());

        assertThatThrownBy(() -> storage.mkdir("/new")).hasMessageContaining("rollback");
        storage.rollback();

        stored("b", 10);
        assertThat(names("/")).containsExactly("b");
    }

    @Test
    void aPutDropsNoEntryThatAFormerHolderMayStillHave() throws IOException {
        Path first = stored("d/a", 1000);
        List<String> packs = latestPacks();
        stored("other", 100);
        TestNode former = owner.holder(0);
        Path shard = owner.shardFile(packs.get(1), 0);
        byte[] saved = Files.readAllBytes(shard);
        loseUntilLeftOut(packs);
        net.set(Setting.OFFLINE_GRACE_ROUNDS, 20);
        former.stop();
        net.await("the slot to move", () -> !owner.holder(0).equals(former));
        DurableFiles.write(shard, saved);
        Path more = TestFiles.random(directory.resolve("more/b"), 10).getParent();

        assertThatThrownBy(() -> storage.put(more, "/d", Progress.NONE))
                .hasMessageContainingAll("cannot read /d", "a former holder is away");
        storage.move("/d", "/aside");
        storage.put(more, "/d", Progress.NONE);
        net.startAll();

        assertThat(fetched("/aside/a")).hasSameBinaryContentAs(first);
    }

    @Test
    void aLostOnlyVersionCanBeRolledBack() throws IOException {
        stored("a", 1000);
        lose(Loss.OBJECT_GONE, latestPacks());

        assertThatThrownBy(() -> storage.list("/")).hasMessageContaining("rollback");
        storage.rollback();
        assertThat(storage.list("/")).isEmpty();
    }

    @Test
    void aLostDirectoryIsRemovedRestoredOrPutAgain() throws IOException {
        Path in = directory.resolve("in");
        stored("restored/old", 100);
        for (String name : List.of("removed/sub/a", "restored/b", "put/c", "synced/d")) {
            TestFiles.random(in.resolve(name), 1000);
        }
        storage.put(in, "/", Progress.NONE);
        List<String> lost = latestPacks();
        storage.sharing().share("/removed/sub", net.newWallet(Scheme.ED25519).id(), null);
        stored("other", 100);
        lose(Loss.OBJECT_GONE, lost);
        assertThatThrownBy(() -> storage.get("/", directory.resolve("out"), Progress.NONE))
                .hasMessageContaining("5 of 6 files were not written; cannot read /put");
        List<String> packs =
                objects().stream().filter(path -> path.contains("packs")).toList();
        assertThatThrownBy(() -> storage.history().prune(Duration.ofDays(1)))
                .hasMessageContaining("no pack was removed");
        assertThat(objects()).containsAll(packs);

        storage.remove("/removed");
        storage.history().restore("/restored", "1");
        storage.put(in.resolve("put"), "/put", Progress.NONE);
        storage.sync(in.resolve("synced"), "/synced", Progress.NONE, SyncOption.DELETE);

        assertThat(names("/"))
                .containsExactly("other", "put", "put/c", "restored", "restored/old", "synced", "synced/d");
        assertThat(storage.history().prune(Duration.ZERO).warnings()).isEmpty();
        assertThat(storage.get("/", directory.resolve("all"), Progress.NONE).bytes())
                .isEqualTo(2200);
    }

    @Test
    void aPutKeepsWhatIsLeftOfALargeDirectory() throws IOException {
        Path in = directory.resolve("in");
        for (int i = 0; i < 600; i++) {
            TestFiles.random(in.resolve("f" + (1000 + i)), 0);
        }
        storage.put(in, "/d", Progress.NONE);
        Path first = TestFiles.random(directory.resolve("again/f1000"), 10);
        storage.put(first, "/d/f1000", Progress.NONE);
        List<String> ofFirstLeaf = latestPacks();
        storage.remove("/d/f1599");
        lose(Loss.OBJECT_GONE, ofFirstLeaf);

        storage.put(first.getParent(), "/d", Progress.NONE);

        List<String> left = names("/d");
        assertThat(left).contains("f1000", "f1598").doesNotContain("f1001").hasSizeGreaterThan(300);
        assertThat(storage.stat("/d").entries()).isEqualTo(left.size());
        assertThat(fetched("/d/f1000")).hasSameBinaryContentAs(first);
    }
}
