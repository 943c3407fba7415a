package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    @TempDir
    Path directory;

    private final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void useTemporaryHome() {
        environment.put("SHARDPROOF_HOME", directory.resolve("home").toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            sideways            | unknown command 'sideways'
            up --bogus          | unknown option: '--bogus'
            down now            | unexpected argument 'now'
            up --port           | missing required parameter
            share / --to x --expires 3M | '--expires': '3M' could be minutes or months
            get / x --thumbnail --length 1 | cannot be combined
            up --port ten       | 'ten' is not a whole number
            up --port 65527     | port must be from 1 to 65526
            up --blobbers 1     | blobbers must be from 2 to 64, not 1
            up --blobbers 65    | blobbers must be from 2 to 64, not 65
            up --validators 0   | validators must be from 1 to 64, not 0
            up --url host:9400  | --url must be an address
            up --listen host    | --listen is an IP address
            get /a - --json     | standard output is taken
            get /a b --length 1x | is not a size
            stauts              | but there is 'stat
            """)
    void badUsageIsOneLineAndChangesNothing(String arguments, String message) {
        CommandRun run = run(arguments.split(" "));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).startsWith("shardproof: ").contains(message, "--help");
        assertThat(directory).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(strings = {"put,,/a", "get,/a,", "demo,", "decode,,--out,x", "encode,x,--data,2,--parity,1,--out,"})
    void anEmptyPathIsNotTheCurrentDirectory(String arguments) {
        CommandRun run = run(arguments.split(",", -1));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).hasLineCount(1).contains("the path is empty");
    }

    @Test
    void noCommandIsBadUsage() {
        CommandRun run = run();

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).hasLineCount(1).contains("shardproof --help");
    }

    @Test
    void badHeapNamesTheVariable() {
        environment.put("SHARDPROOF_SERVER_HEAP", "lots");

        assertThat(run("up").err()).hasLineCount(1).contains("SHARDPROOF_SERVER_HEAP", "'lots'");
    }

    @Test
    void controlCharactersAreEscapedAndOtherLettersKept() {
        assertThat(run("zü\n\033[2Js").err()).hasLineCount(1).contains("zü\\n\\u001b[2Js");
    }

    @Test
    void anAtSignNamesNoArgumentFile() throws IOException {
        Path file = Files.writeString(directory.resolve("arguments"), "down");

        assertThat(run("@" + file).err()).contains("unknown command '@");
    }

    @Test
    void helpAndVersionGoToStandardOutput() {
        assertThat(run("--help").out()).contains("up", "down");
        assertThat(run("up", "--help").out()).contains("--blobbers", "--json");
        assertThat(run("--version").out()).startsWith("shardproof ");
    }

    @Test
    void downWithoutANetworkSucceeds() {
        assertThat(run("down", "--json")).isEqualTo(new CommandRun(0, "{\"was_running\":false}\n", ""));
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void aFailureHasAStackTraceOnlyWhenAsked() throws IOException {
        Files.createDirectories(directory.resolve("home/network.lock"));

        CommandRun quiet = run("down");
        environment.put("SHARDPROOF_DEBUG", "1");

        assertThat(quiet.status()).isEqualTo(1);
        assertThat(quiet.err()).hasLineCount(1).startsWith("shardproof: cannot ");
        assertThat(run("down").err()).startsWith(quiet.err()).contains("\tat org.shardproof");
    }

    @Test
    void aMistypedSettingOrAnOpenPortWithoutTlsStartsNothing() throws IOException {
        Path home = Files.createDirectories(directory.resolve("home"));
        assertThat(run("up", "--url", "http://127.0.0.1:9", "--listen", "0.0.0.0")
                        .err())
                .contains("needs TLS", "https");

        Files.writeString(home.resolve("settings.properties"), "scrub.period.milis=5\n");

        assertThat(run("up").err())
                .hasLineCount(1)
                .contains("unknown setting: scrub.period.milis; did you mean scrub.period.millis?");
        assertThat(home.resolve("server")).doesNotExist();
    }

    private CommandRun run(String... arguments) {
        return CommandRun.of(environment, (Object[]) arguments);
    }
}
