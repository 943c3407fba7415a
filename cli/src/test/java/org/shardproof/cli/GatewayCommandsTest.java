package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GatewayCommandsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            serve --listen 0.0.0.0                                             | needs a certificate for TLS
            serve --port 65535                                                 | from 0 to 65534
            serve --browser-url files.example                                  | must be an address such as
            serve --browser-url https://files.example/files                    | only a scheme, a host and a port
            serve --s3-url https://a.example --browser-url https://A.example/  | must differ
            serve --s3-url https://a.example --browser-url https://a.example:443 | must differ
            access-key create --read-only --append-only                        | either --read-only or --append-only
            link                                                               | give one of REMOTE
            link /a --list                                                     | give one of REMOTE
            link /a --expires never                                            | --expires
            """)
    void badUsageIsRefusedBeforeAnythingIsOpened(String line, String cause, @TempDir Path home) {
        CommandRun run = CommandRun.of(Map.of("SHARDPROOF_HOME", home.toString()), (Object[]) line.split(" "));

        assertThat(run.err()).hasLineCount(1).contains(cause);
        assertThat(run.status()).isEqualTo(2);
        assertThat(home).isEmptyDirectory();
    }
}
