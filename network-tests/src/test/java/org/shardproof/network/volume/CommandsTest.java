package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.erasure.Layout;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** The commands for history, listings, streams and tickets. */
class CommandsTest extends VolumeFixture {
    private TestCli cli;

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @BeforeEach
    void makeHome() {
        cli = newCli();
    }

    private static List<String> column(CommandResult result, String field) {
        return result.json().findValuesAsText(field);
    }

    private static void assertBadUsage(CommandResult result, String problem) {
        assertThat(result.err()).hasLineCount(1).contains(problem);
        assertThat(result.status()).isEqualTo(2);
    }

    private CommandResult withInput(InputStream in, Object... arguments) {
        InputStream before = System.in;
        System.setIn(in);
        try {
            return cli.run(arguments);
        } finally {
            System.setIn(before);
        }
    }

    /** Has Bash split the last line of the advice, and runs those words. */
    private static CommandResult paste(CommandResult advised) throws IOException {
        String line = advised.succeeded().err().lines().reduce("", (before, last) -> last);
        Process bash = new ProcessBuilder("bash").start();
        try (OutputStream script = bash.getOutputStream()) {
            script.write(("shardproof() { printf '%s\\0' \"$SHARDPROOF_HOME\" \"$@\"; }\n" + line).getBytes(UTF_8));
        }
        String[] words = new String(bash.getInputStream().readAllBytes(), UTF_8).split("\0");
        return new TestCli(Path.of(words[0])).run(Arrays.stream(words).skip(1).toArray());
    }

    @Test
    void historyListsVersionsThatAtAndRestoreTake() throws IOException {
        assertThat(cli.run("history").succeeded().out()).isEqualTo("Nothing has been stored yet.\n");
        assertThat(cli.run("put", tree("in", "a", "one", "d/b", "two"), "/t")
                        .succeeded()
                        .out())
                .endsWith(" This is version 1.\n");
        assertThat(cli.run("snapshot", "first", "--json").json()).hasToString("{\"name\":\"first\",\"version\":1}");
        write("/t/a", "changed");
        cli.run("rm", "/t/d").succeeded();

        JsonNode versions = cli.run("history", "--json").json();
        assertThat(versions.findValuesAsText("version")).containsExactly("3", "2", "1");
        assertThat(versions.findValuesAsText("name")).containsExactly("null", "null", "first");
        assertThat(versions.findValuesAsText("added")).containsExactly("0", "0", "2");
        assertThat(versions.findValuesAsText("changed")).containsExactly("0", "1", "0");
        assertThat(versions.findValuesAsText("removed")).containsExactly("1", "0", "0");
        assertThat(column(cli.run("history", "/t/a", "--json"), "version")).containsExactly("2", "1");
        String shown = cli.run("history").out().lines().toList().get(1).strip().split(" +")[1];
        for (String when : List.of(shown, versions.get(0).get("time").asText(), "now")) {
            assertThat(cli.run("ls", "--at", when).succeeded().err()).startsWith("Reading version 3, of " + shown);
        }

        assertThat(column(cli.run("ls", "-R", "/t", "--at", "first", "--json"), "name"))
                .containsExactly("a", "d", "d/b");
        assertThat(column(cli.run("stat", "/t/a", "--at", 1, "--json"), "size")).containsExactly("3");
        cli.run("get", "/t/a", directory.resolve("old"), "--at", 1).succeeded();
        assertThat(directory.resolve("old")).hasContent("one");
        cli.run("ls", "--at", "yesterday").assertOneLineFailure("there was no version yet");
        cli.run("ls", "--at", "5m").assertOneLineFailure("5min or 5mo");
        cli.run("ls", "--at", 1_800_000_000).assertOneLineFailure("@1800000000");
        cli.run("restore", "/t/d", "--at", 3).assertOneLineFailure("version 3 has no /t/d");

        assertThat(cli.run("restore", "/t/d", "--at", "first").succeeded().out())
                .startsWith("Restored /t/d as it was in version 1, of ")
                .endsWith(" This is version 4.\n");
        assertThat(List.of(text(storage, "/t/a"), text(storage, "/t/d/b"))).containsExactly("changed", "two");
        assertThat(cli.run("restore", "/t/d", "--at", 1).succeeded().out()).startsWith("Nothing had to change");
        assertThat(cli.run("rollback").succeeded().out()).endsWith(" This is version 5.\n");
        assertThat(names("/t")).containsExactly("a");
    }

    @Test
    void theAdviceOnUndoingWorksWhenItIsPasted() throws IOException {
        Path wallet = Files.copy(cli.home().resolve("wallet.json"), directory.resolve("it's mine.json"));
        Files.delete(cli.home().resolve("wallet.json"));
        storage = net.sdk(owner.wallet).createAllocation(Layout.DEFAULT, 1 << 30);
        Function<List<Object>, CommandResult> run = words ->
                cli.run(Stream.concat(words.stream(), Stream.of("--wallet", wallet, "--allocation", storage.id()))
                        .toArray());

        for (String name : List.of("/it's $HOME *", "/a\nb\\n!'ü")) {
            write(name, "kept");
            CommandResult removed = run.apply(List.of("rm", name));
            assertThat(removed.err()).startsWith("History keeps the 1 file that this removed. To undo it:\n");
            paste(removed).succeeded();
            assertThat(text(storage, name)).isEqualTo("kept");
        }

        Function<String, String[]> ten = text -> IntStream.range(0, 10)
                .boxed()
                .flatMap(number -> Stream.of("f" + number, text))
                .toArray(String[]::new);
        assertThat(run.apply(List.of("put", tree("old", ten.apply("old")), "/t"))
                        .succeeded()
                        .err())
                .isEmpty();
        paste(run.apply(List.of("put", tree("new", ten.apply("new")), "/t"))).succeeded();
        assertThat(text(storage, "/t/f9")).isEqualTo("old");
        CommandResult undone = paste(run.apply(List.of("sync", tree("few", "g", "g"), "/t", "--delete", "--json")));
        assertThat(names("/t")).hasSize(10);
        paste(undone).succeeded();
        assertThat(names("/t")).containsExactly("g");
        assertThat(run.apply(List.of("sync", tree("few", "g", "other"), "/t"))
                        .succeeded()
                        .err())
                .isEmpty();
    }

    @Test
    void showTellsCurrentDataFromHistoryUntilThatIsPruned() throws IOException {
        stored("named", 100_000);
        cli.run("snapshot", "s").succeeded();
        storage.remove("named");
        stored("gone", 200_000);
        storage.remove("gone");
        stored("current", 300_000);
        assertThat(cli.run("allocation", "keep", "90d").succeeded().out()).contains("kept for 90 days");

        JsonNode volume = cli.run("allocation", "show", "--json").json().get("volume");
        assertThat(Stream.of("snapshot_bytes", "history_bytes", "current_bytes")
                        .map(field -> volume.get(field).asLong() / 100_000))
                .containsExactly(1L, 2L, 3L);
        assertThat(cli.run("allocation", "show").out()).contains("4 earlier versions, kept for 90 days", "1 name");
        assertThat(cli.run("allocation", "list", "--json").json().get(0).has("volume"))
                .isFalse();

        assertThat(column(cli.run("prune", "--json"), "versions")).containsExactly("0");
        assertThat(cli.run("prune", "--keep", "0s").succeeded().out()).startsWith("Dropped 3 versions and freed ");
        cli.run("snapshot", "s", "--delete").succeeded();
        cli.run("allocation", "keep", 0).succeeded();
        assertThat(cli.run("prune").succeeded().out()).startsWith("Dropped 1 version ");
        assertThat(versions()).containsExactly(5L);
        assertBadUsage(cli.run("prune", "--keep", 5), "is not a period");
        assertBadUsage(cli.run("allocation", "keep", "5ms"), "less than a second");
        assertThat(cli.run("allocation", "convert").succeeded().out()).contains("is a volume already");
    }

    @Test
    void pruneAndShowSayWhatTheyCannotRead() throws IOException {
        TestFiles.random(directory.resolve("in/large"), 300_000);
        TestFiles.random(directory.resolve("in/small"), 1000);
        storage.put(directory.resolve("in"), "/", Progress.NONE);
        storage.remove("/large");
        owner.awaitConfirmed();
        lose(storage.health().objects("/small"));

        assertThat(cli.run("prune", "--keep", 0).succeeded().err())
                .contains("Warning: pack ", "has lost data that kept versions need");

        owner.awaitConfirmed();
        lose(objectsBelow(ObjectNames.PACKS).stream()
                .filter(record -> !record.isDirectory())
                .map(record -> record.path().text())
                .toList());
        CommandResult shown = newCli().run("allocation", "show").succeeded();
        assertThat(shown.err()).contains("Warning: history is not shown");
        assertThat(shown.out()).contains("Paid until", owner.slot(2).name()).doesNotContain("History:");
    }

    private void lose(List<String> objects) throws IOException {
        for (String object : objects) {
            for (int slot = 0; slot < 3; slot++) {
                Files.deleteIfExists(owner.shardFile(object, slot));
            }
        }
    }

    @Test
    void cancelRefusesFilesAndSnapshotsAndKeepsHistoryForAWeek() {
        write("/a", "a");
        storage.history().snapshot("s");
        cli.run("allocation", "cancel").assertOneLineFailure("holds files", "--delete-files");
        storage.remove("/a");
        cli.run("allocation", "cancel").assertOneLineFailure("has 1 snapshot", "--delete-files");
        storage.history().deleteSnapshot("s");

        assertThat(cli.run("allocation", "cancel").succeeded().out()).contains("allocation resume");
        assertThat(cli.run("allocation", "show", "--allocation", storage.id())
                        .succeeded()
                        .out())
                .contains("canceled", "Kept until", "1 earlier version");
    }

    @Test
    void aListingComesInPages() throws IOException {
        assertThat(cli.run("ls", "--json").succeeded().out()).isEqualTo("[]\n");
        storage.put(tree("in", "a", "", "b/x", "", "b.txt", "", "c", ""), "/", Progress.NONE);

        assertThat(cli.run("ls", "--limit", 2).succeeded().out()).isEqualTo("       0 B  a\n       0 B  b/\n");
        assertThat(column(cli.run("ls", "--after", "b/", "--limit", 1, "--json"), "name"))
                .containsExactly("b.txt");
        assertThat(column(cli.run("ls", "--after", "a", "--json"), "name")).containsExactly("b", "b.txt", "c");
        cli.run("ls", "/missing", "--json").assertOneLineFailure("no such file");
        assertBadUsage(cli.run("ls", "-R", "--limit", 1), "cannot be combined with -R");
        assertBadUsage(cli.run("ls", "--limit", 0), "at least 1");
    }

    @Test
    void standardInputIsStoredWithoutACopyInTheHome() throws IOException {
        byte[] bytes = Files.readAllBytes(TestFiles.random(directory.resolve("in"), 100_000));
        InputStream end = new InputStream() {
            @Override
            public int read() {
                assertThat(cli.home()).isDirectoryNotContaining("glob:**.part");
                return -1;
            }
        };

        assertThat(withInput(new SequenceInputStream(new ByteArrayInputStream(bytes), end), "put", "-", "/a")
                        .succeeded()
                        .err())
                .isEmpty();
        assertThat(bytes(storage, "/a")).isEqualTo(bytes);
        assertThat(cli.run("put", directory.resolve("in"), "/b").succeeded().err())
                .isEqualTo("The blobbers had 97.7 KiB of this already, which was not sent again.\n");
    }

    @Test
    void aTicketComesFromAFileStandardInputOrTheEnvironment() throws IOException {
        write("/shared/a", "a");
        JsonNode shared =
                cli.run("share", "/shared", "--to", "anyone", "--json").json();
        String ticket = shared.get("ticket").asText();
        Path file = Files.writeString(directory.resolve("ticket"), "\ufeff" + ticket.strip() + "\r\n");
        Map<String, String> set = Map.of("SHARDPROOF_TICKET", ticket);

        assertThat(column(cli.run("ls", "--json", "--ticket-file", file), "name"))
                .containsExactly("a");
        assertThat(column(
                        withInput(
                                new ByteArrayInputStream(Files.readAllBytes(file)),
                                "ls",
                                "--json",
                                "--ticket-file",
                                "-"),
                        "name"))
                .containsExactly("a");
        CommandResult inherited = cli.runWith(set, "ls", "--json");
        assertThat(column(inherited, "name")).containsExactly("a");
        assertThat(inherited.err()).isEqualTo("Reading the share in SHARDPROOF_TICKET, not your own files.\n");
        assertThat(cli.runWith(Map.of("SHARDPROOF_TICKET", "stale"), "ls", "--ticket", ticket)
                        .succeeded()
                        .err())
                .isEmpty();

        assertBadUsage(cli.runWith(set, "ls", "--allocation", storage.id()), "SHARDPROOF_TICKET is set");
        assertBadUsage(cli.runWith(set, "ls", "--at", 1), "SHARDPROOF_TICKET is set");
        assertBadUsage(cli.run("ls", "--ticket", ticket, "--at", 1), "only the current version");
        assertBadUsage(cli.run("ls", "--ticket", ticket, "--ticket-file", file), "either");
        for (String saved :
                List.of(shared.toPrettyString(), shared.get("ticket").toString())) {
            assertThat(column(cli.run("ls", "--json", "--ticket-file", Files.writeString(file, saved)), "name"))
                    .containsExactly("a");
        }
        cli.run("ls", "--ticket-file", cli.home().resolve("wallet.json")).assertOneLineFailure("not a ticket");
        cli.run("ls", "--ticket-file", Files.writeString(file, "\n")).assertOneLineFailure("holds no ticket");
    }

    @Test
    void aPlainAllocationTakesStandardInputButHasNoHistory() {
        storage = net.sdk(owner.wallet).createAllocation(Layout.DEFAULT, 1 << 30, AllocationOption.PLAIN);
        String plain = "--allocation=" + storage.id();

        assertThat(withInput(new ByteArrayInputStream(new byte[] {'a'}), "put", "-", "/a", plain)
                        .succeeded()
                        .out())
                .doesNotContain("version");
        for (String command :
                List.of("history", "ls --at 1", "restore /a --at 1", "snapshot s", "prune", "allocation keep 1d")) {
            cli.run((Object[]) (command + " " + plain).split(" "))
                    .assertOneLineFailure("a plain allocation has no history");
        }
        cli.run("allocation", "convert", plain).assertOneLineFailure("cannot become a volume");
        assertThat(cli.run("rm", "/a", plain).succeeded().err()).isEmpty();
        assertThat(cli.run("rollback", plain).succeeded().out()).isEqualTo("Rolled back the latest write.\n");
        assertThat(text(storage, "/a")).isEqualTo("a");
    }
}
