package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.cli.home.Home;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.links.Links;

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

    @Test
    void aKeyAndALinkAreRevokedWithNoNetwork(@TempDir Path home) {
        Map<String, String> environment = Map.of("SHARDPROOF_HOME", home.toString());
        assertThat(CommandRun.of(environment, "access-key", "revoke", "SP00").err())
                .contains("no such access key");
        Path gateway = new Home(home).gateway(new AllocationId("ab".repeat(32)));
        AccessKeys keys = new AccessKeys(gateway.resolve("keys.json"), Clock.systemUTC());
        Links links = new Links(gateway.resolve("links.json"), keys, Clock.systemUTC());
        String key = keys.owner().accessKey();
        String page = links.create(new RemotePath("/photos"), Duration.ofDays(1), "")
                        .url("https://files.example") + "?path=/2026/a";

        assertThat(CommandRun.of(environment, "access-key", "revoke", key).out())
                .contains("Revoked " + key);
        assertThat(CommandRun.of(environment, "link", "--revoke", page).out()).contains("Revoked the link to /photos");

        assertThat(keys.list()).isEmpty();
        assertThat(links.list()).isEmpty();
        assertThat(CommandRun.of(environment, "link", "--revoke", page).err()).contains("no such link");
    }
}
