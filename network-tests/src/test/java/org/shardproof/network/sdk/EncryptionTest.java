package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** What users do every day, on an allocation as it is by default: encrypted. */
class EncryptionTest extends StorageFixture {

    private static final int WINDOW = 16 * SEGMENT;

    private static String latin(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    /** The files on the nodes' disks, databases and staging included, that hold any of these. */
    private List<Path> holding(List<String> needles) throws IOException {
        List<Path> found = new ArrayList<>();
        for (TestNode node : Stream.of(Role.values())
                .flatMap(role -> net.nodes(role).stream())
                .toList()) {
            try (Stream<Path> files = Files.walk(node.folder())) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    if (needles.stream().anyMatch(latin(Files.readAllBytes(file))::contains)) {
                        found.add(file);
                    }
                }
            }
        }
        return found;
    }

    @Test
    void noNodeHasThePlaintextItsHashOrItsKey() throws IOException {
        Path file = TestFiles.random(directory.resolve("secret"), 300_000);
        Path image = TestFiles.random(directory.resolve("image"), 3000);
        byte[] plain = Files.readAllBytes(file);
        storage.put(file, image, "/secret/a name that shows", Progress.NONE);
        String key = storage.sharing().share("/secret", Sharing.ANYONE, null).split("\\.")[1];
        owner.awaitConfirmed();

        List<String> needles = new ArrayList<>(List.of(key, latin(Arrays.copyOf(Files.readAllBytes(image), 24))));
        for (int at = 0; at < plain.length; at += Limits.BLOCK_BYTES) {
            needles.add(latin(Arrays.copyOfRange(plain, at + 100, at + 124)));
        }
        for (byte[] part : List.of(
                plain,
                Arrays.copyOf(plain, Limits.BLOCK_BYTES),
                Arrays.copyOf(plain, EncryptedSize.PLAIN_BYTES),
                Files.readAllBytes(image))) {
            needles.addAll(List.of(
                    latin(Hashes.sha256(part)),
                    Hashes.hex(Hashes.sha256(part)),
                    Hashes.sha3(part).hex()));
        }

        assertThat(holding(needles)).isEmpty();
        assertThat(holding(List.of("a name that shows")))
                .as("the search finds what nodes do see")
                .isNotEmpty();
        assertThat(storage.stat("/secret/a name that shows"))
                .extracting(Storage.Info::size, Storage.Info::hash, Storage.Info::thumbnailSize)
                .containsExactly(300_000L, Hashes.hex(Hashes.sha256(plain)), 3000L);
        storage.getThumbnail("/secret/a name that shows", directory.resolve("thumbnail"));
        assertThat(directory.resolve("thumbnail")).hasSameBinaryContentAs(image);
    }

    @Test
    void transfersResumeAndRangesAreExact() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 2L * WINDOW + 5);
        assertThatThrownBy(() -> putThrough(after(6, "file/upload"), file, "/resumed"))
                .hasMessageContaining("cut off");
        assertThat(storage.put(file, "/resumed", Progress.NONE).resumed()).isEqualTo(WINDOW);

        Path back = directory.resolve("back");
        getUntil(call -> Integer.parseInt(call.headers().get(Headers.BLOCK_NUM)) >= 32, "/resumed", back);
        assertThat(storage.get("/resumed", back, Progress.NONE).resumed()).isGreaterThan(WINDOW);
        assertThat(back).hasSameBinaryContentAs(file);

        for (int from : List.of(0, EncryptedSize.PLAIN_BYTES - 1, SEGMENT, 2 * WINDOW - 70_000)) {
            ByteArrayOutputStream part = new ByteArrayOutputStream();
            storage.read("/resumed", from, 70_005, part);
            assertThat(part.toByteArray()).isEqualTo(Arrays.copyOfRange(Files.readAllBytes(file), from, from + 70_005));
        }
    }

    @Test
    void aTicketOpensWhatIsMovedOrCopiedInLaterAndThePhraseRecoversEverything() throws IOException {
        Path tree = directory.resolve("tree");
        TestFiles.random(tree.resolve("d/a"), 70_000);
        TestFiles.random(tree.resolve("empty"), 0);
        storage.put(tree, "/private", Progress.NONE);
        storage.copy("/private", "/shared/copy");
        String ticket = storage.sharing().share("/shared", Sharing.ANYONE, null);
        storage.move("/private", "/shared/moved");

        try (Shardproof friend = net.sdk(Wallet.generate(new Random(5)))) {
            friend.openShared(ticket).get("/", directory.resolve("shared"), Progress.NONE);
            assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    "lost its key",
                    () -> friend.openShared(ticket.split("\\.")[0]).stat("/copy/d/a"));
        }
        TestFiles.assertSameTree(tree, directory.resolve("shared/copy"));
        TestFiles.assertSameTree(tree, directory.resolve("shared/moved"));
        assertThat(storage.list("/shared")).extracting(Storage.Entry::size).containsExactly(70_000L, 70_000L);

        TestCli newMachine = new TestCli(directory.resolve("new home"));
        Path phrase = Files.writeString(
                directory.resolve("phrase"),
                newCli().run("wallet", "phrase").out().replace(" ", "\r\n"),
                StandardCharsets.UTF_16);
        newMachine
                .run("connect", net.ledgerUrl, "--ledger-key", "ab".repeat(32))
                .assertOneLineFailure("another key");
        newMachine.run("connect", net.ledgerUrl, "--phrase", phrase).succeeded();
        newMachine.run("get", "/shared/moved", directory.resolve("recovered")).succeeded();
        TestFiles.assertSameTree(tree, directory.resolve("recovered"));
        newMachine.run("up").assertOneLineFailure("connected to a ledger elsewhere");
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
        assertRefused(ErrorCode.DUPLICATE_FILE, "--delete", () -> storage.sync(tree, "/sync", Progress.NONE));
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
                () -> storage.sync(tree.resolve("same"), "/sync", Progress.NONE, SyncOption.DELETE));
        Path unmounted = Files.createDirectory(directory.resolve("unmounted"));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "mounted",
                () -> storage.sync(unmounted, "/sync", Progress.NONE, SyncOption.DELETE));
    }
}
