package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.Padding;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.network.fixture.Owner;
import org.shardproof.testing.TestFiles;

class HistoryTest extends VolumeFixture {
    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @Test
    void eachCommandIsOneVersionAndEveryOneReadsBack() throws IOException {
        Path local = tree("tree", "a", "one", "sub/b", "two", "sub/c", "three");
        assertThat(storage.put(local, "/t", Progress.NONE).version()).isEqualTo(1);
        DurableFiles.deleteTree(local.resolve("sub"));
        tree("tree", "a", "four", "sub", "now a file", "new", "five");

        Storage.Synced synced = storage.sync(local, "/t", Progress.NONE, SyncOption.DELETE);
        storage.move("/t", "/moved");
        storage.copy("/moved", "/copy");
        storage.remove("/moved");

        assertThat(synced)
                .extracting(Storage.Synced::version, Storage.Synced::commits)
                .containsExactly(2L, 1);
        assertThat(storage.sync(local, "/copy", Progress.NONE).version()).isZero();
        assertThat(storage.history().versions())
                .extracting(version -> List.of(version.number(), version.added(), version.changed(), version.removed())
                        .toString())
                .containsExactly("[5, 0, 0, 3]", "[4, 3, 0, 0]", "[3, 3, 0, 3]", "[2, 2, 1, 2]", "[1, 3, 0, 0]");
        assertThat(storage.history().versions("/t/sub/b"))
                .extracting(History.Version::number)
                .containsExactly(2L, 1L);
        assertThat(text(storage.at("1"), "/t/sub/c")).isEqualTo("three");
        assertThat(text(storage.at("2"), "/t/sub")).isEqualTo("now a file");
        assertRefused(
                ErrorCode.NOT_FOUND, "in version 3: /t", () -> storage.at("3").stat("/t"));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "can only be read",
                () -> storage.at("1").remove("/t"));
    }

    @Test
    void aRemovalThatIsNoticedLateIsUndoneWithoutSendingData() throws IOException {
        Path local = tree("tree", "notes", "kept");
        TestFiles.random(local.resolve("data"), 600_000);
        storage.put(local, "/t", Progress.NONE);
        storage.remove("/t");
        write("/later", "written since");
        long before = used();

        assertThat(storage.history().restore("/t", "1").version()).isEqualTo(4);

        TestFiles.assertSameTree(local, fetched("/t"));
        assertThat(text(storage, "/later")).isEqualTo("written since");
        assertThat(used() - before).isEqualTo(2 * Padding.SMALLEST_STEP);
        assertRefused(
                ErrorCode.NOT_FOUND,
                "version 2 has no /t",
                () -> storage.history().restore("/t", "2"));
    }

    @Test
    void aWriteThatFailsHalfwayChangesNothing() throws IOException {
        Path local = tree("tree", "x/inner", "old");
        storage.put(local, "/t", Progress.NONE);
        DurableFiles.deleteTree(local.resolve("x"));
        tree("tree", "x", "a file in the directory's place");
        Storage cut = through(net.cutWhen(call -> calls(call, "file/upload")));
        InputStream failing =
                new SequenceInputStream(new ByteArrayInputStream(TestFiles.bytes(1, 5 << 20)), new InputStream() {
                    @Override
                    public int read() throws IOException {
                        throw new IOException("the producer died");
                    }
                });

        assertThatThrownBy(() -> cut.sync(local, "/t", Progress.NONE, SyncOption.DELETE))
                .hasMessageContaining("cut off");
        assertRefused(ErrorCode.IO_ERROR, "the producer died", () -> storage.put(failing, "/t/x/inner", Progress.NONE));

        assertThat(versions()).containsExactly(1L);
        assertThat(text(storage, "/t/x/inner")).isEqualTo("old");
        assertThat(objectsBelow(ObjectNames.LEASES)).as("its lease is released").hasSize(1);
    }

    @Test
    void aTimeGivesTheVersionThatWasCurrentThenAndNeverAnOlderOne() {
        write("/f", "first");
        storage.history().snapshot("start");
        net.advance(Duration.ofMinutes(1));
        write("/f", "second");
        Instant duringSecond = storage.history().version("2").time().plusSeconds(20);
        net.advance(Duration.ofMinutes(1));
        write("/f", "third");

        assertThat(text(storage.at(duringSecond.toString()), "/f")).isEqualTo("second");
        assertThat(text(storage.at("30s"), "/f")).isEqualTo("second");
        assertRefused(ErrorCode.NOT_FOUND, "no version yet", () -> storage.at("1d"));

        storage.history().prune(Duration.ZERO);

        assertThat(text(storage.at("start"), "/f")).isEqualTo("first");
        assertRefused(ErrorCode.NOT_FOUND, "may have been pruned", () -> storage.at(duringSecond.toString()));
        assertRefused(ErrorCode.NOT_FOUND, "version 2 has been pruned", () -> storage.at("2"));
    }

    @Test
    void aVersionIsKeptForThePeriodAfterItWasReplacedAndANamedOneUntilItsNameGoes() {
        assertThat(storage.history().keep()).isEqualTo(Duration.ofDays(30));
        write("/f", "named");
        storage.history().snapshot("kept");
        write("/f", "expires");
        write("/f", "old, but replaced late");
        storage.history().setKeep(Duration.ofMinutes(2));
        net.advance(Duration.ofSeconds(130));
        write("/f", "current");

        assertThat(storage.history().prune().versions()).isEqualTo(1);
        assertThat(versions()).containsExactly(4L, 3L, 1L);
        assertRefused(
                ErrorCode.DUPLICATE_FILE,
                "version 1 has the name",
                () -> storage.history().snapshot("kept"));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "start the name with a letter",
                () -> storage.history().snapshot("2026-12-31"));

        storage.history().deleteSnapshot("kept");
        storage.history().prune();

        assertThat(versions()).containsExactly(4L, 3L);
        assertThat(text(storage.at("3"), "/f")).isEqualTo("old, but replaced late");
    }

    @Test
    void writersPruneAsTheyGo() {
        write("/f", TestFiles.bytes(1, 2 << 20));
        write("/f", "replaced");
        storage.history().setKeep(Duration.ofHours(2));
        net.skip(Duration.ofHours(25));
        owner.awaitConfirmed();

        write("/g", "a day later");

        assertThat(versions()).containsExactly(3L, 2L);
        assertThat(used()).isLessThan(256 << 10);
        assertThat(text(storage, "/f")).isEqualTo("replaced");
    }

    @Test
    @Tag("soak")
    void theCountOfVersionsStartsOnePruneHoweverManyWritesChangeNothing() {
        for (int version = 1; version <= 255; version++) {
            storage.mkdir("/" + version);
        }
        long unpruned = used();

        storage.mkdir("/1");
        long commits = owner.allocation().version().number();
        storage.mkdir("/1");

        assertThat(used()).isLessThan(unpruned / 2);
        assertThat(owner.allocation().version().number()).isEqualTo(commits);
    }

    @Test
    void aPlainAllocationSaysThatItHasNoHistory() {
        use(net.newOwner(AllocationOption.PLAIN));

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "has no history",
                () -> storage.history().versions());
        assertRefused(ErrorCode.INVALID_OPERATION, "has no history", () -> storage.at("1"));
    }
}
