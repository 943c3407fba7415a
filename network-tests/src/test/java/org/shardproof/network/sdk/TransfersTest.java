package org.shardproof.network.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Puts and gets on a volume, with blobbers that are down, slow, wrong, or left halfway by another writer. */
class TransfersTest extends StorageFixture {

    @Test
    void awkwardSizesAndNamesComeBackExactlyInOneCommit() throws IOException {
        Path tree = directory.resolve("tree");
        for (int size : new int[] {0, 1, 3, 5, SEGMENT - 1, SEGMENT, SEGMENT + 1, 16 * SEGMENT, 16 * SEGMENT + 1}) {
            TestFiles.random(tree.resolve("size-" + size), size);
        }
        for (String name :
                List.of("a b+c%20;&#:?", "it's \"x\"\\", "-rf", ".hidden", "line\r\n--break", "<b>", "Case", "case")) {
            TestFiles.random(tree.resolve(name).resolve(name), 10);
        }
        Files.write(tree.resolve("zeros"), new byte[1001]);
        Files.write(tree.resolve("same zeros"), new byte[1001]);
        Files.createDirectories(tree.resolve("empty/inner"));
        AtomicLong shown = new AtomicLong();

        Storage.Stored result = storage.put(tree, "/awkward", (done, total) -> shown.accumulateAndGet(done, Math::max));

        assertThat(result.commits()).isEqualTo(1);
        assertThat(shown).hasValue(result.bytes());
        TestFiles.assertSameTree(tree, fetched("awkward/"));
        assertThat(storage.list("/awkward"))
                .extracting(Storage.Entry::name, Storage.Entry::type, Storage.Entry::size)
                .contains(tuple("size-5", Storage.Type.FILE, 5L), tuple("empty", Storage.Type.DIRECTORY, 0L));
        assertThat(storage.put(tree.resolve("empty"), "/awkward/empty", Progress.NONE)
                        .commits())
                .isZero();
        assertRefused(
                ErrorCode.DIRECTORY_EXISTS,
                "/awkward/empty",
                () -> storage.put(InputStream.nullInputStream(), "/awkward/empty", Progress.NONE));
        assertRefused(
                ErrorCode.DUPLICATE_FILE,
                "/awkward/zeros",
                () -> storage.put(tree.resolve("empty"), "/awkward/zeros", Progress.NONE));
        assertRefused(ErrorCode.INVALID_PARAMETERS, "..", () -> storage.put(tree, "/awkward/../up", Progress.NONE));
    }

    @Test
    void aBadBlockIsReplacedFromParityAndItsBlobberNamed() throws IOException {
        Path file = stored("bad-block", 3L * SEGMENT);
        owner.awaitConfirmed();
        Path shard = owner.shardFile(owner.objectOf("/bad-block"), 2);
        TestFiles.invert(shard, Limits.BLOCK_BYTES + 7, 1);

        String holder = owner.slot(2).name();

        Storage.Fetched result = storage.get("/bad-block", directory.resolve("back"), Progress.NONE);
        owner.awaitRepair(2);

        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        assertThat(result.warnings()).singleElement().asString().contains(holder, "do not match");
    }

    @Test
    void aWriteGoesOnWithoutOneBlobberAndAReadWithoutTwo() throws IOException {
        stored("degraded/before", 300_000);
        String away = owner.stopHolders(1).get(0);
        Path during = TestFiles.random(directory.resolve("in/degraded/during"), 400_000);

        assertThat(storage.put(during, "/degraded/during", Progress.NONE).warnings())
                .singleElement()
                .asString()
                .contains(away);
        owner.stopHolders(2);

        TestFiles.assertSameTree(directory.resolve("in/degraded"), fetched("/degraded"));
    }

    /** The clock is the simulation's, so the times are exact. A request's own timeout is half a minute or more. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3600})
    void aBlobberThatIsSlowOrHangsHoldsUpNeitherWritesNorReads(int secondsPerReply) throws IOException {
        stored("slow/before", 300_000);
        Path during = TestFiles.random(directory.resolve("in/slow/during"), 3_000_000);
        Allocation.Slot slow = owner.slot(0);
        Duration delay = Duration.ofSeconds(secondsPerReply);
        Storage hindered = through(call -> {
            if (goesTo(call, slow)) {
                net.advance(Collections.min(List.of(delay, call.timeout())));
                ShardproofException.require(delay.compareTo(call.timeout()) < 0, ErrorCode.TIMED_OUT, "no answer");
            }
            return net.http.send(call);
        });
        Clock clock = owner.clients.clock();
        Instant start = clock.instant();

        Storage.Stored stored = hindered.put(during, "/slow/during", Progress.NONE);
        hindered.get("/slow", directory.resolve("back"), Progress.NONE);

        assertThat(clock.instant()).isBefore(start.plusSeconds(15));
        assertThat(stored.warnings()).singleElement().asString().contains(slow.name(), "too slow");
        TestFiles.assertSameTree(directory.resolve("in/slow"), directory.resolve("back"));
    }

    @Test
    void tooFewBlobbersFailByNameAndChangeNothing() throws IOException {
        stored("kept", 100_000);
        stored("other", 10);
        Path existing = Files.writeString(
                Files.createDirectory(directory.resolve("out")).resolve("existing"), "mine");
        long version = owner.allocation().version().number();

        List<String> two = owner.stopHolders(0, 4);
        assertThatThrownBy(() -> stored("refused", 10)).hasMessageContainingAll("needs 5 of 6", two.get(0), two.get(1));
        owner.stopHolders(2);
        assertThatThrownBy(() -> storage.get("/kept", existing, Progress.NONE))
                .hasMessageContainingAll("cannot read /kept:", "slot 0", "slot 2", "slot 4");
        assertRefused(
                ErrorCode.TOO_FEW_SHARDS,
                storage.isEncrypted() ? "cannot read /:" : "2 of 2 files were not written",
                () -> storage.get("/", directory.resolve("out/all"), Progress.NONE));

        assertThatThrownBy(() -> stored("refused", 10))
                .hasMessageContainingAll(two.get(0), two.get(1))
                .hasMessageNotContaining(ObjectNames.PACKS.text());

        assertThat(directory.resolve("out").toFile().list()).containsExactly("existing");
        assertThat(existing).hasContent("mine");
        assertThat(owner.allocation().version().number()).isEqualTo(version);
    }

    @Test
    void aWriterThatDiesBeforeTheLedgerRecordsItIsRolledBackByTheNext() throws IOException {
        Path first = stored("contested", 400_000);

        Path second = TestFiles.random(directory.resolve("second"), 300_000);

        assertRefused(
                ErrorCode.UNAVAILABLE,
                "cut off",
                () -> putThrough(call -> calls(call, "transaction/put"), second, "/contested"));

        net.await(
                "the stray marker to be redeemed",
                () -> owner.slot(0).redeemed() != null
                        && owner.allocation().isOvertakenBy(owner.slot(0).redeemed(), 0));
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(fetched("/contested")).hasSameBinaryContentAs(first);

        assertThat(storage.put(first, "/next", Progress.NONE).warnings()).isEmpty();
        owner.awaitConfirmed();
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(fetched("/contested")).hasSameBinaryContentAs(first);
        assertThat(net.failedChallenges()).isZero();
    }

    @Test
    void writersAtOnceLoseNoUpdate() throws IOException {
        Path files = directory.resolve("together");
        List<String> names = List.of("a", "b", "c");
        for (String name : names) {
            TestFiles.random(files.resolve(name), 50_000);
        }

        net.interleave();
        owner.clients
                .parallel()
                .drain(names, 3, name -> storage.put(files.resolve(name), "/together/" + name, Progress.NONE));

        TestFiles.assertSameTree(files, fetched("/together"));
    }

    @Test
    void aLedgerThatAltersTheRecordsIsNotBelieved() throws IOException {
        stored("honest-name", 10);
        String name = storage.isEncrypted() ? ObjectNames.PACKS.name() : "honest-name";
        Transport renaming = exchange -> {
            Transport.Reply reply = net.http.send(exchange);
            return new Transport.Reply(
                    reply.status(),
                    new String(reply.body(), UTF_8).replace(name, "other-name").getBytes(UTF_8));
        };

        assertRefused(
                ErrorCode.CONFLICT,
                "not the ones that the owner signed",
                () -> new VerifiedTree(net.clients(owner.wallet, renaming).ledger(), owner.allocation()));
    }

    @Test
    void syncSendsOnlyWhatChanged() throws IOException {
        Path tree = directory.resolve("tree");
        for (String name : List.of("same", "touched", "edited", "gone/x", "clash")) {
            TestFiles.random(tree.resolve(name), 1000);
        }
        assertThat(storage.sync(tree, "/sync", Progress.NONE).sent()).hasSize(5);
        assertThat(storage.sync(tree, "/sync", Progress.NONE))
                .extracting(Storage.Synced::unchanged, Storage.Synced::commits)
                .containsExactly(5L, 0);

        FileTime time = Files.getLastModifiedTime(tree.resolve("edited"));
        TestFiles.invert(tree.resolve("edited"), 0, 1);
        Files.setLastModifiedTime(tree.resolve("edited"), time);
        Files.setLastModifiedTime(tree.resolve("touched"), FileTime.fromMillis(1000));
        DurableFiles.deleteTree(tree.resolve("gone"));
        Files.delete(tree.resolve("clash"));
        TestFiles.random(tree.resolve("clash/new"), 10);
        assertRefused(
                ErrorCode.IO_ERROR, "--delete", () -> storage.sync(tree, "/sync", Progress.NONE, SyncOption.DRY_RUN));
        assertThat(newCli().run("sync", tree, "/sync", "--delete", "--quick", "-n")
                        .out()
                        .lines())
                .containsExactly(
                        "send    /sync/clash/new",
                        "remove  /sync/clash",
                        "remove  /sync/gone",
                        "Would send 1 file (10 B) and remove 2 paths; 3 unchanged.");

        Storage.Synced synced = storage.sync(tree, "/sync", Progress.NONE, SyncOption.DELETE);

        assertThat(synced.sent()).containsExactly("/sync/clash/new", "/sync/edited");
        assertThat(storage.stat("/sync/touched").modified()).isEqualTo(Instant.ofEpochSecond(1));
        Files.setLastModifiedTime(tree.resolve("same"), FileTime.fromMillis(2000));
        assertThat(storage.sync(tree, "/sync", Progress.NONE))
                .extracting(Storage.Synced::bytes, Storage.Synced::commits)
                .containsExactly(0L, 1);
        TestFiles.assertSameTree(tree, fetched("/sync"));
        Files.move(tree.resolve("clash"), directory.resolve("moved away"));
        Files.createSymbolicLink(tree.resolve("clash"), directory.resolve("moved away"));
        assertThat(storage.sync(tree, "/sync", Progress.NONE, SyncOption.DELETE, SyncOption.DRY_RUN)
                        .removed())
                .isEmpty();
        assertRefused(
                ErrorCode.DUPLICATE_FILE,
                "own path",
                () -> storage.sync(tree, "/sync/same", Progress.NONE, SyncOption.DELETE));
        Path unmounted = Files.createDirectory(directory.resolve("unmounted"));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "mounted",
                () -> storage.sync(unmounted, "/sync", Progress.NONE, SyncOption.DELETE));
    }
}
