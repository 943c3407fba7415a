package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Storage;
import org.shardproof.example.StoreAndFetch;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.Shell;
import org.shardproof.testing.TestFiles;

/** The commands, through the launcher. */
class CommandLineIT {
    private static final Cli CLI = Cli.SHARED;

    @TempDir
    private Path directory;

    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    @Test
    void storesListsLocatesAndFetches() throws IOException {
        Path tree = directory.resolve("tree");
        TestFiles.random(tree.resolve("sub/file"), 1234);
        Path pipe = tree.resolve("pipe");
        Shell.run(tree, "mkfifo pipe");
        Cli plainLocale = CLI.with("LC_ALL", "C");

        assertThat(plainLocale.run("put", tree, "/cli").succeeded().err()).contains("Skipped " + pipe);
        assertThat(CLI.here("ls", "/cli/sub", "--json").out())
                .startsWith("[{\"name\":\"file\",\"type\":\"file\",\"size\":1234,");
        net.awaitConfirmed();
        JsonNode where = CLI.here("where", "/cli/sub/file", "--json").json();
        assertThat(where.findValuesAsText("slot")).containsExactly("0", "1", "2", "3", "4", "5");
        assertThat(where.findValuesAsText("state")).containsOnly("healthy");

        String holder = where.get(0).get("blobber").asText();
        CLI.here("node", "stop", holder).succeeded();
        JsonNode status = CLI.here("status", "--json").json();
        plainLocale.run("get", "/cli", directory.resolve("back")).succeeded();
        CLI.here("node", "start", holder).succeeded();

        Files.delete(pipe);
        TestFiles.assertSameTree(tree, directory.resolve("back"));
        assertThat(status.get("degraded").asLong())
                .isPositive()
                .isEqualTo(status.get("files").asLong());
        assertThat(status.get("lost").asLong(-1)).isZero();
        assertThat(status.get("challenges").fieldNames()).toIterable().contains("passed", "failed");
        assertThat(status.get("blobbers")).hasSize(8).allSatisfy(node -> {
            assertThat(node.get("state").asText())
                    .isEqualTo(node.get("name").asText().equals(holder) ? "offline" : "online");
            assertThat(node.get("slashed").asLong(-1))
                    .as("slashed, of " + node)
                    .isBetween(0L, node.get("failed").asLong() > 0 ? Long.MAX_VALUE : 0);
        });
        assertThat(CLI.here("repair", "--wait", "--json").json().get("degraded").asLong(-1))
                .isZero();
    }

    /** A JVM that refuses the archive says nothing, and only starts more slowly. */
    @Test
    void aTransferStartsFromTheClassArchive() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 10);
        // The first transfer creates the archive, and later ones use it.
        CLI.run("get", "--version").succeeded();

        String loaded = CLI.with("SHARDPROOF_JAVA_OPTS", "-Xlog:class+load")
                .run("put", file, "/archived")
                .succeeded()
                .out();

        assertThat(loaded.lines().filter(line -> line.contains(" org.shardproof.cli.command.file.PutCommand ")))
                .singleElement()
                .asString()
                .endsWith("shared objects file");
        assertThat(loaded.lines().filter(line -> line.contains(".VolumeWrite$$Lambda")))
                .isNotEmpty()
                .allMatch(line -> line.endsWith("shared objects file"));
    }

    @Test
    void editsSharesAndRollsBackUnderThePlainLocale() throws IOException {
        Cli cli = CLI.with("LC_ALL", "C");
        Path file = TestFiles.random(directory.resolve("tree/-é 家"), 5000);
        Path wallet = directory.resolve("friend.json");
        String friend = cli.here("wallet", "create", wallet, "--scheme", "bls0chain", "--json")
                .json()
                .get("id")
                .asText();

        cli.run("put", file, "/édit/é 家", "--thumbnail", file).succeeded();
        cli.here("mkdir", "/édit/d").succeeded();
        cli.here("cp", "/édit/é 家", "/édit/d/copy").succeeded();
        cli.here("mv", "/édit/é 家", "/édit/d/-é 家").succeeded();
        cli.here("rm", "/édit/d").succeeded();
        cli.here("rollback").succeeded();
        cli.here("rm", "/").assertOneLineFailure("--recursive");
        String ticket = cli.here("share", "/édit/d", "--to", friend, "--expires", "1h")
                .succeeded()
                .out()
                .strip();
        cli.run("get", "--wallet", wallet, "--ticket", ticket, "/", directory.resolve("back"))
                .succeeded();
        cli.here("--wallet", wallet, "get", "--ticket", ticket, "/copy", directory.resolve("part"), "--offset", 4990)
                .succeeded();

        assertThat(cli.run("ls", "-R", "/édit", "--json").json().findValuesAsText("name"))
                .containsExactly("d", "d/-é 家", "d/copy");
        assertThat(cli.here("stat", "/édit/d/copy", "--json")
                        .json()
                        .get("thumbnail_size")
                        .asLong())
                .isEqualTo(5000);
        assertThat(directory.resolve("back/-é 家")).hasSameBinaryContentAs(file);
        assertThat(directory.resolve("part"))
                .hasBinaryContent(Arrays.copyOfRange(Files.readAllBytes(file), 4990, 5000));
        assertThat(cli.here("shares").out()).contains(friend + "  /édit/d");
        cli.here("unshare", "/édit/d", "--to", friend).succeeded();
        cli.here("ls", "--wallet", wallet, "--ticket", ticket).assertOneLineFailure("revoked");
    }

    @Test
    void eachCommonMistakeGetsOneLine() throws IOException {
        Cli elsewhere = CLI.with("SHARDPROOF_HOME", directory.resolve("home"));
        int port = SharedServer.settings().port();

        CLI.run("put", directory.resolve("absent"), "/x").assertOneLineFailure("absent", "no such file");
        CLI.here("get", "/absent", directory.resolve("out")).assertOneLineFailure("/absent", "no such file");
        CLI.here("node", "stop", "nobody").assertOneLineFailure("no node named 'nobody'");
        elsewhere.here("demo", directory.resolve("absent")).assertOneLineFailure("absent", "no such file");
        elsewhere.here("ls", "/").assertOneLineFailure("has no network yet", "shardproof up");
        elsewhere.run("up", "--port", port).assertOneLineFailure(Integer.toString(port), "in use");
        assertThat(directory.resolve("out")).doesNotExist();
    }

    @Test
    void theDemoTellsWhatHappened() throws IOException {
        Path files = directory.resolve("files");
        TestFiles.random(files.resolve("a/one"), 900_000);
        TestFiles.random(files.resolve("two"), 70_000);

        String story = CLI.run("demo", files).succeeded().out();

        assertThat(story)
                .containsSubsequence(
                        "2 files, 947.3 KiB",
                        "/a (1 file, 878.9 KiB), which made version 2.",
                        "Wrote on",
                        "/a from version 1",
                        "Version 4 has it again, and the note too.",
                        "challenges passed",
                        "telling no node",
                        "the ledger ordered",
                        "Jakarta Batch execution",
                        "the owner's key was not used",
                        "passed a challenge",
                        "Stopped",
                        "byte for byte",
                        "Started",
                        "run 'shardproof up'");
        assertThat(story.strip()).endsWith(SharedServer.settings().adminUrl().toString());
    }

    @Test
    @Tag("soak")
    void theDemoRunsAgainOnOneFile() throws IOException {
        JsonNode second = CLI.run("demo", TestFiles.random(directory.resolve("one"), 900_000), "--json")
                .json();

        assertThat(net.slot(0).name())
                .isEqualTo(second.get("rebuilt_on").asText())
                .isNotEqualTo(second.get("damaged").asText());
        assertThat(net.storage.list(second.get("remote").asText()))
                .extracting(Storage.Entry::name, Storage.Entry::type, Storage.Entry::size)
                .containsExactly(tuple("one", Storage.Type.FILE, 900_000L));
    }

    @Test
    void aDashIsStandardInputOrOutputAndTheExampleRuns() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 200_000);
        Path wallet = SharedServer.HOME.ownerWallet();

        CommandResult piped = Cli.SHARED
                .shell(
                        "cat \"$1\" | \"$0\" put - /piped --wallet \"$2\"; \"$0\" get /piped - --offset 1KiB --wallet \"$2\" | cmp - \"$1\" 0 1024",
                        file,
                        wallet)
                .succeeded();
        StoreAndFetch.main(Stream.of(
                        SharedServer.settings().ledgerUrl(),
                        net.ledgerKey.hex(),
                        wallet,
                        file,
                        directory.resolve("copy"))
                .map(String::valueOf)
                .toArray(String[]::new));

        assertThat(piped.err()).as("no progress off a terminal").isEmpty();
        assertThat(directory.resolve("copy")).hasSameBinaryContentAs(file);
    }
}
