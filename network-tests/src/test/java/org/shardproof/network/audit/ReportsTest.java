package org.shardproof.network.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.NetworkFixture;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** What an owner can show of the checks: reports, and lists by date. */
class ReportsTest extends NetworkFixture {
    private Owner owner;
    private TestCli cli;

    private void start(AllocationOption... options) {
        owner = net.newOwner(new Layout(2, 1), options);
        cli = net.cli(directory.resolve("home"), owner.wallet);
    }

    private Path put(String name) throws IOException {
        Path file = TestFiles.random(directory.resolve(name), 70_000);
        owner.storage.put(file, "/d/" + name, Progress.NONE);
        owner.awaitConfirmed();
        return file;
    }

    private Path report() {
        Path folder = directory.resolve(UUID.randomUUID().toString());
        JsonNode written = cli.run("report", "--out", folder, "--json").json();
        assertThat(new TestCli(directory.resolve("nowhere"))
                        .run("verify-report", folder, "--json")
                        .json())
                .containsAll(written);
        return folder;
    }

    private static JsonNode files(Path report) {
        return Json.parse(report.resolve("report.json"), JsonNode.class).get("files");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReportHasEachFilesDatesAndEachLossWithItsRepair(boolean plain) throws IOException {
        start(plain ? new AllocationOption[] {AllocationOption.PLAIN} : new AllocationOption[0]);
        long began = Instant.now().getEpochSecond();
        Path first = put("a");
        net.skip(Duration.ofHours(1));
        put("b");
        cli.run("verify").succeeded();
        assertThat(owner.challenge(1)).isEqualTo(Outcome.PROVED);
        owner.corruptSlot(0);
        assertThat(owner.challenge(0).isFailure()).isTrue();
        owner.awaitRepair(0);

        Path report = report();

        JsonNode files = files(report);
        assertThat(files.findValuesAsText("path")).containsExactly("/d/a", "/d/b");
        assertThat(files.get(0).get("sha256").asText()).isEqualTo(Hashes.hex(Hashes.sha256(Files.readAllBytes(first))));
        assertThat(files.get(0).get("stored").asLong()).isBetween(began, began + 600);
        assertThat(files.get(1).get("stored").asLong()).isBetween(began + 3600, began + 4200);
        assertThat(files.get(0).get("last_sampled").asLong()).isBetween(began + 3600, began + 4200);
        assertThat(Files.readAllLines(report.resolve("files.csv")).get(1)).endsWith("Z,not checked,");
        assertThat(Files.readAllLines(report.resolve("owner-checks.csv")))
                .filteredOn(line -> line.contains(",sampled,100,"))
                .hasSize(3);
        assertThat(Files.readAllLines(report.resolve("ledger-incidents.csv")))
                .filteredOn(line -> line.contains(",loss,"))
                .singleElement()
                .asString()
                .contains(
                        ",loss,0,",
                        ",failed_challenge,",
                        ",rebuilt,\"" + owner.slot(0).name() + "\",0");
    }

    @Test
    void aVolumeKeepsTheDateOfBytesThatAreMovedOrStoredAgain() throws IOException {
        start();
        Path file = put("a");
        JsonNode stored = files(report()).get(0).get("stored");
        net.skip(Duration.ofHours(1));

        owner.storage.move("/d/a", "/b");
        owner.storage.put(file, "/b", Progress.NONE);

        assertThat(files(report()).findValues("stored")).containsExactly(stored);
        cli.run("report", "--to", "2020", "--out", directory.resolve("early"))
                .assertOneLineFailure("before the allocation was made");
        cli.run("report", "--from", "2999", "--out", directory.resolve("late")).assertOneLineFailure("has not begun");
    }

    @Test
    void challengesAndEventsComeByDateAndInPagesThatNewOnesDoNotShift() throws IOException {
        start(AllocationOption.PLAIN);
        put("a");
        Stream.of(0, 1, 2).forEach(owner::challenge);
        JsonNode all = cli.run("challenges", "--limit", 1000, "--json").json();
        String second = "@" + all.get(1).get("time");

        CommandResult page = cli.run("challenges", "--limit", 2, "--json");
        owner.challenge(0);
        String options = page.err().strip().replaceFirst(".* use ", "");
        List<String> ids = new ArrayList<>(page.json().findValuesAsText("id"));
        ids.addAll(cli.run((Object[]) ("challenges --json " + options).split(" "))
                .json()
                .findValuesAsText("id"));

        assertThat(ids).hasSizeGreaterThan(2).isEqualTo(all.findValuesAsText("id"));
        assertThat(cli.run("challenges", "--from", second, "--to", second, "--json")
                        .json())
                .containsExactly(all.get(1));
        String away = owner.stopHolders(2).get(0);
        net.makeRound();
        assertThat(cli.run("node", "history", away, "--from", "today")
                        .succeeded()
                        .out())
                .matches("(?s)\\d{4}-\\S+Z .*went_offline.*");
        assertThat(cli.run("node", "history", away, "--to", "2020-12")
                        .succeeded()
                        .out())
                .isEmpty();
    }
}
