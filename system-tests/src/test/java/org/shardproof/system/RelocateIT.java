package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.payara.Polling;
import org.shardproof.testing.TestFiles;

/** A running server with the ledger and all blobbers moves to another port. */
@Tag("soak")
class RelocateIT {
    @Test
    void aClientFollowsItAndReadsAndWrites(@TempDir Path directory) throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 100_000);
        try (Machine server = new Machine("moving", Machine.PATIENT);
                Machine laptop = new Machine("follower", "")) {
            String oldUrl = "https://127.0.0.1:" + server.port;
            String newUrl = "https://127.0.0.1:" + SharedServer.freePorts();
            server.cli
                    .run("up", "--fast", "--url", oldUrl, "--blobbers", 3, "--validators", 1)
                    .succeeded();
            String wallet = laptop.cli
                    .here("connect", oldUrl, "--json")
                    .json()
                    .get("wallet")
                    .asText();
            server.cli.here("wallet", "issue", 1000, "--to", wallet).succeeded();
            laptop.cli
                    .here("allocation", "create", "--data", 2, "--parity", 1, "--size", "10MiB", "--allow-same-machine")
                    .succeeded();
            laptop.cli.here("put", file, "/before").succeeded();
            ProcessHandle before = server.server();

            JsonNode report =
                    server.cli.run("relocate", "--url", newUrl, "--json").json();

            assertThat(before.isAlive()).isFalse();
            assertThat(report.get("moved")).hasSize(4);
            assertThat(server.cli
                            .here("relocate", "--url", newUrl, "--json")
                            .json()
                            .get("moved"))
                    .isEmpty();
            laptop.cli.here("connect", newUrl).succeeded();
            laptop.cli.here("get", "/before", directory.resolve("back")).succeeded();
            assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
            assertThat(Polling.until(
                            Duration.ofMinutes(1),
                            () -> laptop.cli.here("put", file, "/after").status() == 0))
                    .isTrue();

            // The blobbers' rosters have the new addresses too.
            server.cli.here("node", "stop", "ledger").succeeded();
            assertThat(laptop.cli.here("ls", "/").succeeded().out()).contains("before", "after");
        }
    }
}
