package org.shardproof.cli.report;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.cli.report.SampleReport.FILES;
import static org.shardproof.cli.report.SampleReport.LEDGER;
import static org.shardproof.cli.report.SampleReport.OWNER;
import static org.shardproof.cli.report.SampleReport.STATEMENTS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.cli.CommandRun;
import org.shardproof.core.crypto.Wallet;

class ReportTest {
    @TempDir
    private Path directory;

    private Path folder;

    static Stream<String> names() {
        return Stream.concat(Report.NAMES.stream(), Stream.of(ReportManifest.NAME));
    }

    @BeforeEach
    void write() {
        folder = directory.resolve("report");
        SampleReport.write(folder, STATEMENTS, FILES);
    }

    private CommandRun verify(String... options) {
        return CommandRun.of(
                Map.of("SHARDPROOF_HOME", directory.resolve("no-home").toString()),
                Stream.concat(Stream.of("verify-report", folder), Stream.of(options))
                        .toArray());
    }

    private static void assertFails(CommandRun run, String fault) {
        assertThat(run.err()).contains(fault);
        assertThat(run.status()).isEqualTo(1);
    }

    private void assertRefused(String fault) {
        assertThatThrownBy(() -> ReportChecker.check(folder)).hasMessageContaining(fault);
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }

    private void editAndSign(String name, UnaryOperator<String> edit, Wallet signer) throws IOException {
        Files.writeString(folder.resolve(name), edit.apply(read(name)));
        List<ReportManifest.Entry> entries = new ArrayList<>();
        for (String file : Report.NAMES) {
            entries.add(ReportManifest.Entry.of(folder.resolve(file)));
        }
        Files.write(
                folder.resolve(ReportManifest.NAME),
                ReportManifest.of(entries, signer).bytes());
    }

    @Test
    void itIsVerifiedWithoutAHomeAndTheKeysCanBePinned() {
        String owner = OWNER.publicKey().hex();
        String ledger = LEDGER.publicKey().hex();

        assertThat(verify().out())
                .contains(
                        owner + " (not pinned)",
                        ledger + " (not pinned)",
                        "--owner-key",
                        "2026-10-01 to 2026-12-31",
                        "1 failed; 7 days not checked",
                        "losses: 2, not fully repaired: 2; lowest margin: 1 blobber, 0 machines",
                        "1 not checked, 1 with damage");
        assertThat(verify("--owner-key", " " + owner.toUpperCase(Locale.ROOT), "--ledger-key", ledger)
                        .out())
                .doesNotContain("not pinned");
        assertFails(verify("--owner-key", ledger), "the owner's key in it is " + owner);
        assertFails(verify("--ledger-key", owner), "the ledger's key in it is " + ledger);
        assertThat(directory.resolve("no-home")).doesNotExist();
    }

    /** Reports are compared with what this version makes of their data. So a new page or table needs a new format. */
    @Test
    void theSameDataStillGivesTheSameBytes() throws IOException {
        List<String> hashes = new ArrayList<>();
        for (String name : Report.NAMES) {
            hashes.add(ReportManifest.Entry.of(folder.resolve(name)).sha256().substring(0, 12));
        }

        assertThat(ReportManifest.FORMAT + " " + String.join(" ", hashes))
                .isEqualTo("1 d80b329ed355 623342b43788 74cb212247e2 c8f6ee9e9c99 d3082dd46c03 1c6a9effa756");
    }

    @ParameterizedTest
    @MethodSource("names")
    void aFileThatIsAlteredResavedOrMissingIsNamed(String name) throws IOException {
        Path file = folder.resolve(name);
        String text = read(name);
        byte[] bytes = Files.readAllBytes(file);
        for (int at : new Random(5).ints(20, 0, bytes.length).toArray()) {
            bytes[at] ^= 1;
            Files.write(file, bytes);
            assertThatThrownBy(() -> ReportChecker.check(folder))
                    .hasMessageContaining(name)
                    .hasMessageNotContaining("the same");
            bytes[at] ^= 1;
        }
        for (String resaved :
                List.of(text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.strip(), text + "\n")) {
            Files.writeString(file, resaved);
            assertRefused(name + " was altered: its text is the same, but it was saved with other line endings");
        }
        Files.writeString(file, text.replace("\uFEFF", ""), UTF_16);
        assertRefused(name + " was altered: its text is the same, but it was saved with another encoding");
        Files.delete(file);
        assertRefused(name + " is missing");
    }

    @Test
    void anAddedFileIsNamed() throws IOException {
        Files.createFile(folder.resolve("summary.html"));

        assertFails(verify(), "summary.html was added");
    }

    @Test
    void theOwnerCannotSignAwayWhatTheLedgerSaid() throws IOException {
        Map<String, UnaryOperator<String>> edits = Map.of(
                Report.PAGE, page -> page.replace("Still open", "Rebuilt"),
                Report.LEDGER_INCIDENTS, table -> table.replace("loss", "absence"),
                Report.DATA, data -> data.replace("failed_challenge", "offline"));
        for (var edit : edits.entrySet()) {
            String original = read(edit.getKey());
            editAndSign(edit.getKey(), edit.getValue(), OWNER);
            assertRefused(edit.getKey() + " has the owner's signature, but");
            editAndSign(edit.getKey(), edited -> original, OWNER);
        }
        editAndSign(Report.PAGE, same -> same, LEDGER);
        assertRefused("the allocation is another wallet's");
    }

    @Test
    void theOwnerCannotPassAPageOffAsAnotherVersions() throws IOException {
        editAndSign(Report.PAGE, page -> "<p>Nothing was lost", OWNER);
        editAndSign(Report.DATA, data -> data.replace("\"about\":{", "\"about\":{\"layout\":99,"), OWNER);

        assertFails(verify(), Report.PAGE + " has the owner's signature, but");
    }

    @Test
    void namesStayTextAndWhatWasNotCheckedSaysSo() throws IOException {
        assertThat(read(Report.PAGE))
                .contains(
                        "&lt;script&gt;alert(1)&lt;/script&gt; {{chart}}\\r\\n\\xe9",
                        "<b>Not checked:</b> <time>2026-10-01</time> to <time>2026-10-07</time>.",
                        "2 stored objects could not be rebuilt at first. The ledger cannot tell whether",
                        "<td>-2+3</td><td class=\"n\"><i>not checked</i>")
                .doesNotContain("<script", "src=", "href=");
        assertThat(read(Report.FILES).lines().toList().get(1))
                .startsWith("\"/=cmd|' /C calc'!A0, \"\"x\"\";=1\",")
                .endsWith(",not checked,not checked,");
        assertThat(read(Report.LEDGER_CHECKS))
                .contains("\n2026-10-07,,,not checked,not checked,not checked,not checked\n");
        assertThat(read(Report.LEDGER_INCIDENTS).lines())
                .as("one that spans two statements comes once")
                .hasSize(4);
        assertThat(read(Report.DATA)).containsIgnoringCase("\\r\\n\\udce9");
        assertThat(Stream.of("-2+3", "@a", "1e5", "mar-1", "10.0.0.1", "marble").map(Csv::text))
                .containsExactly("\"'-2+3\"", "\"'@a\"", "\"'1e5\"", "\"'mar-1\"", "\"10.0.0.1\"", "\"marble\"");
    }

    @Test
    void theChartMarksARunThatFoundDamageAndNoneThatCheckedNothing() {
        LedgerRecord ledger = LedgerRecord.of(STATEMENTS, LEDGER.publicKey());
        Function<ReportData.Tally, String> chartOf = tally -> new Chart(
                        ledger,
                        List.of(new ReportData.Run(
                                ledger.latest().issued(), ReportData.Kind.READ, 100, "", true, List.of(tally))))
                .svg();

        assertThat(chartOf.apply(new ReportData.Tally("a", "b", 0, 0, 9))).doesNotContain("class=\"run\"");
        assertThat(chartOf.apply(new ReportData.Tally("a", "b", 8, 1, 0)))
                .containsPattern("class=\"failed\" cx=\"[0-9.]+\" cy=\"210\"");
    }

    @Test
    void thePageOfManyFilesSaysThatTheTableHasTheRest() throws IOException {
        folder = directory.resolve("many");
        SampleReport.write(
                folder,
                STATEMENTS,
                IntStream.rangeClosed(0, FileTotals.SHOWN)
                        .mapToObj(at -> SampleReport.file("/" + at, null, null, null))
                        .toList());

        assertThat(read(Report.PAGE)).contains("the first 10,000 of 10,001").doesNotContain("/10000<");
        assertThat(read(Report.FILES)).contains("\"/10000\"");
    }

    @Test
    void noReportIsReplacedAndOneThatFailsLeavesNothing() {
        assertThatThrownBy(() -> SampleReport.write(folder, STATEMENTS, FILES))
                .hasMessageContaining("not an empty folder");
        Path other = directory.resolve("other");

        assertThatThrownBy(() -> SampleReport.write(other, List.of(STATEMENTS.get(1), STATEMENTS.get(0)), FILES))
                .hasMessageContaining("statements leave out");

        assertThat(other).isEmptyDirectory();
    }
}
