package org.shardproof.core.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Role;

class HostConfigTest {
    private static final String CONFIG = """
            format=1
            url = http://127.0.0.1:1\s\s
            ledger.url=http://127.0.0.1:1/nodes/ledger
            ledger.key=%s
            ledger=ledger
            operator=%s
            blobbers = b1 , b2,
            pace=fast
            """.formatted("ab".repeat(32), "cd".repeat(32));

    @TempDir
    private Path directory;

    private HostConfig read(String text, Charset charset) throws IOException {
        return HostConfig.read(
                Files.writeString(directory.resolve("host.properties"), text, charset), key -> Optional.empty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsTheFileAsAnEditorSavesIt(String charset) throws IOException {
        HostConfig config = read("\uFEFF" + CONFIG.replace("\n", "\r\n"), Charset.forName(charset));

        assertThat(config.url()).isEqualTo("http://127.0.0.1:1");
        assertThat(config.nodes())
                .containsExactly(
                        Map.entry("ledger", Role.LEDGER), Map.entry("b1", Role.BLOBBER), Map.entry("b2", Role.BLOBBER));
        assertThat(config.settings().get(Setting.ROUND_MILLIS)).isEqualTo(500);
    }

    @Test
    void aCommitCanBeRolledBackForADayAtEitherPace() {
        assertThat(List.of(new Settings(false, Map.of()), new Settings(true, Map.of())))
                .map(settings -> settings.period(Setting.ROLLBACK_WINDOW_MILLIS))
                .containsOnly(Duration.ofDays(1));
    }

    @Test
    void theUsersSettingsOverrideThePaceAndTheEnvironmentOverridesThem() throws IOException {
        Files.writeString(directory.resolve("settings.properties"), "round.millis=7\npoll.millis=8\n");
        Path file = Files.writeString(directory.resolve("host.properties"), CONFIG);

        Settings settings = HostConfig.read(file, key -> Optional.of("9").filter(value -> key.equals("poll.millis")))
                .settings();

        assertThat(settings.get(Setting.ROUND_MILLIS)).isEqualTo(7);
        assertThat(settings.get(Setting.POLL_MILLIS)).isEqualTo(9);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "round.milis=5 | unknown setting: round.milis; did you mean round.millis?",
                "alerts.webhook=example.org | alerts.webhook must be an address",
                "database.user=me | database.url must be",
                "database.url=jdbc:postgresql://me:hidden@db/x | cannot hold user:password@",
                "alerts.webhook=https://me:hidden@x@example.org | such as %40 for @",
                "round.millis=0 | round.millis must be",
                "round.millis=1.000 | round.millis must be",
                "scrub.period.millis=6M | minutes or months",
                "offline.grace.rounds=4h | must be a number of rounds",
                "open.admission=2 | must be 0 or 1",
                "mass.failure.percent=101 | from 0 to 100",
                "database.password=hidden\\users | line 9: the backslash in column 25",
                "database.password=hidden\\new | line 9: the backslash",
                "database.password=hidden\\$ | line 9: the backslash",
                "database.password=hidden\\ | line 9: the backslash",
                "format=2 | format 2",
                "pace=slow | pace is normal or fast",
                "validators=b1 | two nodes are named b1",
                "validators=../v | invalid node name",
                "url= | lacks url"
            })
    void aFaultStopsTheStartAndNamesTheKey(String line, String message) {
        assertThatThrownBy(() -> read(CONFIG + line, UTF_8))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("hidden");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SCRUB_PERIOD_MILLIS | 7 days | 604800000",
                "ROUND_MILLIS | 1 500 | 1500",
                "SCRUB_BYTES_PER_SECOND | 32 MiB/s | 33554432",
                "STAGING_MIB | 1.5T | 1572864",
                "MASS_FAILURE_PERCENT | 40% | 40",
                "POLL_MILLIS | \"2,000\" | 2000",
                "POLL_MILLIS | 2000  # was 500 | 2000",
                "OPEN_ADMISSION | True | 1"
            })
    void aValueMayHaveAUnit(Setting setting, String typed, long value) throws IOException {
        assertThat(read(CONFIG + setting.key() + "=" + typed, UTF_8).settings().get(setting))
                .isEqualTo(value);
    }

    @Test
    void everyValueCanBeCopiedFromTheManual() throws IOException {
        List<MatchResult> rows = Pattern.compile("(?m)^\\| `([a-z.]+)` \\| ([0-9,]+) \\|")
                .matcher(Files.readString(Path.of("../docs/operating/settings.md")))
                .results()
                .toList();
        String copied = rows.stream()
                .map(row -> row.group(1) + "=" + row.group(2) + "\n")
                .collect(Collectors.joining());

        assertThat(read(CONFIG + copied, UTF_8).settings().overrides())
                .hasSize(rows.size())
                .containsKey(Setting.SCRUB_PERIOD_MILLIS)
                .allSatisfy((setting, value) -> assertThat(value).isEqualTo(setting.standard(false)));
    }

    @Test
    void escapesThatAreMeantAreRead() throws IOException {
        String lines = "# C:\\users\nfailure.domain=a\\\\b\\:\\u00e9\\\n  c";

        assertThat(read(CONFIG + lines, UTF_8).failureDomain()).isEqualTo("a\\b:éc");
    }

    @Test
    void aLedgersAddressKeepsNoPassword() {
        assertThat(HostConfig.ledgerUrl("it", "https://me:hidden@example.org:9400/"))
                .isEqualTo("https://example.org:9400/nodes/ledger");
    }
}
