package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.payara.Polling;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.TestPostgres;

/** Ledgers on servers of their own lose their database, their machine, and their need of H2. */
@Tag("soak")
class LedgerLossIT {
    @TempDir
    private Path directory;

    private static void await(String what, BooleanSupplier condition) {
        assertThat(Polling.until(Duration.ofMinutes(3), condition)).as(what).isTrue();
    }

    @Test
    void aLocalNetworkOutlivesItsDatabaseAndMovesToPostgres() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 100_000);
        try (Machine local = new Machine("forgetful", "")) {
            DurableFiles.deleteTree(local.home.certificate().getParent());
            Cli cli = local.cli;
            cli.run("up", "--fast", "--port", local.port, "--blobbers", 3, "--validators", 1)
                    .succeeded();
            cli.here("put", file, "/before").succeeded();
            cli.here("ledger", "backup", directory.resolve("backup")).succeeded();
            cli.here("put", file, "/after").succeeded();
            cli.here("down").succeeded();
            Files.delete(local.home.ledgerFolder().database());

            assertThat(cli.run("up", "--fast").succeeded().err()).contains("database was lost", "its backup of");

            await("the later write", () -> cli.here("mkdir", "/since").status() == 0);
            assertThat(cli.here("ls", "/").succeeded().out()).contains("before", "after");
            cli.here("down").succeeded();
            Path database = local.home.ledgerFolder().database();
            TestFiles.invert(database, 0, (int) Files.size(database));
            assertThat(cli.run("up", "--fast").err()).contains(database + " is damaged", "shardproof ledger restore");
            cli.here("down").succeeded();
            cli.here("ledger", "restore", "--empty").succeeded();

            assertThat(cli.run("up", "--fast").succeeded().err()).contains("has started empty");

            await("the allocation", () -> cli.here("mkdir", "/again").status() == 0);
            assertThat(cli.here("allocation", "list", "--json").json()).hasSize(1);
            assumeTrue(TestPostgres.isExpected(), TestPostgres.NEEDED);
            try (TestPostgres postgres = new TestPostgres()) {
                Files.writeString(
                        local.home.root().resolve("settings.properties"),
                        postgres.createForLedger(),
                        StandardOpenOption.APPEND);
                cli.run("ledger", "migrate").succeeded();
                cli.here("put", file, "/moved").succeeded();
                cli.here("get", "/after", directory.resolve("after")).succeeded();
                assertThat(directory.resolve("after")).hasSameBinaryContentAs(file);
                cli.here("ledger", "verify").succeeded();
                cli.here("ledger", "backup", directory.resolve("from-postgres")).succeeded();
                cli.here("down").succeeded();
            }
        }
    }

    @Test
    void thePhraseAndABlobberBringTheLedgersServerBackOnANewMachine() throws IOException {
        try (Machine ledger = new Machine("doomed", "sync.period.millis=1000\n");
                Machine keeper = new Machine("keeper", "");
                Machine heir = new Machine("heir", "")) {
            String url = "https://127.0.0.1:" + ledger.port;
            String keeperUrl = "https://127.0.0.1:" + keeper.port;
            ledger.cli
                    .run("up", "--fast", "--url", url, "--blobbers", 0, "--validators", 1)
                    .succeeded();
            Path phrase = Files.writeString(
                    directory.resolve("phrase"),
                    ledger.cli.here("ledger", "phrase").succeeded().out());
            keeper.join(ledger, url, keeperUrl, 1, 0);
            ledger.cli.here("ledger", "backup", directory.resolve("backup")).succeeded();
            await("the copy", () -> ledger.cli.here("doctor").out().contains("with copies on keeper-blobber-1"));
            ledger.cli.here("down").succeeded();
            Files.delete(heir.home.certificate());
            Files.delete(heir.home.certificateKey());

            heir.cli.here("ledger", "restore", keeperUrl, "--phrase", phrase).succeeded();

            assertThat(heir.cli.run("up", "--fast").succeeded().err()).doesNotContain("Warning");
            JsonNode status = heir.cli.here("status", "--json").json();
            assertThat(status.at("/validators/0/online").asBoolean()).isTrue();
            assertThat(status.at("/blobbers/0/stake").asLong()).isPositive();
            heir.cli.here("ledger", "verify").succeeded();
        }
    }
}
