package org.shardproof.network.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.files.LocalFile;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Puts and gets, with blobbers that are down, wrong, or left halfway by another writer. */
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
                .contains(
                        new Storage.Entry("size-5", Storage.Type.FILE, 5),
                        new Storage.Entry("empty", Storage.Type.DIRECTORY, 0));
        assertThat(storage.put(tree.resolve("empty"), "/awkward/empty", Progress.NONE)
                        .commits())
                .isZero();
        assertRefused(
                ErrorCode.DIRECTORY_EXISTS,
                "/awkward/empty",
                () -> storage.put(tree.resolve("zeros"), "/awkward/empty", Progress.NONE));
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
        Path shard = owner.shardFile("/bad-block", 2);
        TestFiles.invert(shard, Limits.BLOCK_BYTES + 7, 1);

        String holder = owner.slot(2).name();

        Storage.Fetched result = storage.get("/bad-block", directory.resolve("back"), Progress.NONE);
        owner.awaitRepair(2);

        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        assertThat(result.warnings()).singleElement().asString().contains(holder, "do not match");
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
                .hasMessageContainingAll("slot 0", "slot 2", "slot 4");
        assertRefused(
                ErrorCode.TOO_FEW_SHARDS,
                "not written",
                () -> storage.get("/", directory.resolve("out/all"), Progress.NONE));

        assertThat(directory.resolve("out").toFile().list()).containsExactly("existing");
        assertThat(existing).hasContent("mine");
        assertThat(owner.allocation().version().number()).isEqualTo(version);
    }

    @Test
    void aWriterThatDiesBeforeTheLedgerRecordsItIsRolledBackByTheNext() throws IOException {
        Path first = stored("contested", 400_000);

        Transport cutOffFromLedger = net.cutWhen(call -> calls(call, "transaction/put"));
        LocalTree second = LocalTree.scan(
                LocalFile.top(TestFiles.random(directory.resolve("second"), 300_000), new RemotePath("/contested")),
                new byte[0],
                Layout.DEFAULT);

        assertRefused(
                ErrorCode.UNAVAILABLE,
                "cut off",
                () -> new TreeUpload(owner.id(), net.clients(owner.wallet, cutOffFromLedger), sent -> {})
                        .run(second, Set.of()));

        net.await(
                "the stray marker to be redeemed",
                () -> owner.allocation().isOvertakenBy(owner.slot(0).redeemed(), 0));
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
        Transport renaming = exchange -> {
            Transport.Reply reply = net.http.send(exchange);
            return new Transport.Reply(
                    reply.status(),
                    new String(reply.body(), UTF_8)
                            .replace("honest-name", "other-name")
                            .getBytes(UTF_8));
        };

        assertRefused(
                ErrorCode.CONFLICT,
                "not the ones that the owner signed",
                () -> new VerifiedTree(net.clients(owner.wallet, renaming).ledger(), owner.allocation()));
    }
}
