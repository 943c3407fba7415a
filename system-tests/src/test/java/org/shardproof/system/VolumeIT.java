package org.shardproof.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.TestFiles;

/** A volume through the launcher, and what it leaves on the nodes' disks. */
class VolumeIT {
    private static final Cli CLI = Cli.SHARED;

    @TempDir
    private Path directory;

    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    @Test
    void aDeletedFolderComesBackAndNoNodeLearnsANameOrAHash() throws IOException {
        Path tree = directory.resolve("tree");
        Path file = TestFiles.random(tree.resolve("unseen-folder/unseen-file.pdf"), 70_000);
        String folder = "/unseen-top/unseen-folder";
        CLI.here("put", tree, "/unseen-top").succeeded();
        CLI.run("snapshot", "unseen-snapshot").succeeded();
        CLI.here("share", folder, "--to", net.owner.id()).succeeded();
        CLI.here("challenge", folder + "/unseen-file.pdf", "--out", directory.resolve("certificate"))
                .succeeded();
        CLI.here("rm", folder).succeeded();
        CLI.here("put", file, "/unseen-top/later").succeeded();

        assertThat(CLI.run("history", folder, "--json").json().findValuesAsText("removed"))
                .containsExactly("1", "0");
        CLI.run("get", "/unseen-top", directory.resolve("then"), "--at", 1).succeeded();
        CLI.run("restore", folder, "--at", "unseen-snapshot").succeeded();
        CLI.here("get", "/unseen-top", directory.resolve("now")).succeeded();

        TestFiles.assertSameTree(tree, directory.resolve("then"));
        Files.copy(file, tree.resolve("later"));
        TestFiles.assertSameTree(tree, directory.resolve("now"));
        CLI.here("verify").succeeded();
        assertNodesLack(file, new RemotePath(folder + "/unseen-file.pdf"));
    }

    @Test
    @Tag("soak")
    void aStreamIsStoredAsItComesAndAPruneFreesTheDisks() throws IOException {
        long size = 64 << 20;
        Path file = TestFiles.random(directory.resolve("file"), size);
        Path small = TestFiles.random(directory.resolve("small"), 1000);
        CLI.here("put", small, "/stays").succeeded();

        // The input ends only once a blobber has some of it.
        CLI.with("SHARDPROOF_JAVA_OPTS", "-Xmx128m")
                .shell("""
                        { cat "$1"; until [[ $(find "$2" -size +1M) ]]; do ((SECONDS < 60)); sleep 0.1; done; } | "$0" put - /stream
                        """, file, net.shards(net.slot(0).name()))
                .succeeded();
        CLI.here("get", "/stream", directory.resolve("back")).succeeded();
        assertThat(Files.mismatch(file, directory.resolve("back"))).isEqualTo(-1);
        assertThat(CLI.here("verify", "--json")
                        .succeeded()
                        .json()
                        .get("transferred")
                        .asLong())
                .isBetween(size / 1024, size / 100);
        assertThat(CLI.here("verify", "--read", "--json")
                        .succeeded()
                        .json()
                        .get("transferred")
                        .asLong())
                .isGreaterThan(size * 6 / 4);
        CLI.here("rm", "/stream").succeeded();
        long before = bytesOnBlobbers();
        assertThat(before).isGreaterThan(size * 6 / 4);

        CLI.run("prune", "--keep", "0s").succeeded();

        SharedNetwork.await("the blobbers to free their disks", () -> bytesOnBlobbers() < 1 << 20);
        CLI.here("get", "/stays", directory.resolve("stays")).succeeded();
        assertThat(directory.resolve("stays")).hasSameBinaryContentAs(small);
    }

    /** The same search must find a name of a plain allocation, or it would prove nothing. */
    private void assertNodesLack(Path file, RemotePath path) throws IOException {
        byte[] content = Files.readAllBytes(file);
        byte[] sha256 = Hashes.sha256(content);
        String shown = "a-name-in-a-plain-allocation";
        List<String> wanted = List.of(
                shown,
                "unseen-",
                Hashes.hex(sha256),
                Base64.getEncoder().encodeToString(sha256).substring(0, 40),
                new String(sha256, ISO_8859_1),
                new String(content, 0, 32, ISO_8859_1),
                path.lookupHash(new AllocationId(net.storage.id())).hex());
        Set<String> found = new HashSet<>();
        try (SharedNetwork plain = new SharedNetwork(AllocationOption.PLAIN)) {
            plain.storage.mkdir("/" + shown);
            net.awaitConfirmed();
            for (File stored : Stream.of(
                            SharedServer.HOME.root().resolve("nodes"),
                            SharedServer.HOME.serverLog().getParent())
                    .flatMap(top -> filesBelow(top.toFile()))
                    .toList()) {
                String text = bytesAsText(stored.toPath());
                wanted.stream()
                        .filter(secret ->
                                text.contains(secret) || stored.getPath().contains(secret))
                        .forEach(found::add);
            }
        }
        assertThat(found).containsExactly(shown);
    }

    /** In shards and everywhere else that is named after the allocation. */
    private long bytesOnBlobbers() {
        return SharedServer.settings().blobberNames().stream()
                .flatMap(name -> filesBelow(SharedServer.HOME.nodeData(name).toFile()))
                .filter(file -> file.getPath().contains(net.storage.id()))
                .mapToLong(File::length)
                .sum();
    }

    /** Unlike {@link Files#walk}, it does not fail when a node deletes a folder meanwhile. */
    private static Stream<File> filesBelow(File top) {
        File[] children = top.listFiles();
        return children == null ? Stream.of(top) : Stream.of(children).flatMap(VolumeIT::filesBelow);
    }

    private static String bytesAsText(Path file) throws IOException {
        try {
            return Files.readString(file, ISO_8859_1);
        } catch (NoSuchFileException deletedMeanwhile) {
            return "";
        }
    }
}
