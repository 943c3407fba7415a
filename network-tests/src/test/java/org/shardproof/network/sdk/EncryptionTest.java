package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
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
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** What users do every day, on an allocation as it is by default: encrypted. */
class EncryptionTest extends StorageFixture {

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
    void noNodeHasThePlaintextItsNameItsHashOrItsKey() throws IOException {
        Path file = TestFiles.random(directory.resolve("secret"), 300_000);
        Path image = TestFiles.random(directory.resolve("image"), 3000);
        byte[] plain = Files.readAllBytes(file);
        storage.put(file, image, "/secret/a hidden name", Progress.NONE);
        String key = storage.sharing().share("/secret", Sharing.ANYONE, null).split("\\.")[1];
        owner.awaitConfirmed();

        List<String> needles = new ArrayList<>(List.of(
                "a hidden name",
                "/secret",
                key.substring(0, 64),
                key.substring(64),
                latin(Arrays.copyOf(Files.readAllBytes(image), 24))));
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
        assertThat(holding(List.of(owner.objectOf("/secret/a hidden name"))))
                .as("the search finds what nodes do see")
                .isNotEmpty();
        assertThat(storage.stat("/secret/a hidden name"))
                .extracting(Storage.Info::size, Storage.Info::hash, Storage.Info::thumbnailSize)
                .containsExactly(300_000L, Hashes.hex(Hashes.sha256(plain)), 3000L);
        storage.getThumbnail("/secret/a hidden name", directory.resolve("thumbnail"));
        assertThat(directory.resolve("thumbnail")).hasSameBinaryContentAs(image);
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
}
