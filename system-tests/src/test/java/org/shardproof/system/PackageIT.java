package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.shardproof.testing.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.home.Home;
import org.shardproof.client.http.Request;
import org.shardproof.core.ErrorCode;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.TestPostgres;

/** The archive, unpacked away from the checkout, as further machines. Those that start a Payara of their own are soaks. */
class PackageIT {
    @TempDir
    private Path directory;

    private Path unpacked;
    private Home home;
    private Cli machine;
    private int port;

    @BeforeEach
    void unpack() throws IOException {
        Path target = Files.createDirectory(directory.resolve("opt dir"));
        new Cli(Path.of("tar"), Map.of())
                .run(
                        "xzf",
                        SharedServer.ROOT.resolve(
                                "cli/target/shardproof-" + System.getProperty("shardproof.version") + ".tar.gz"),
                        "-C",
                        target)
                .succeeded();
        assertThat(target.toFile().listFiles()).hasSize(1);
        unpacked = target.toFile().listFiles()[0].toPath();
        home = new Home(directory.resolve("home"));
        home.create();
        machine = new Cli(
                unpacked.resolve("bin/shardproof"),
                Cli.SHARED.with("SHARDPROOF_HOME", home.root()).environment());
        port = SharedServer.freePorts();
    }

    @AfterEach
    void stop() {
        machine.here("down");
    }

    @Test
    void itsLauncherNeedsNoCheckout() throws IOException {
        SharedNetwork.ensureUp();

        machine.run("connect", SharedServer.settings().url()).succeeded();

        assertThat(machine.run("status").succeeded().out()).contains("blobber-8");
        assertThat(unpacked.resolve("shardproof.ear")).hasSameBinaryContentAs(SharedServer.DISTRIBUTION.ear());
        assertThat(unpacked.toFile().list())
                .contains(
                        "shardproof.service",
                        "shardproof.path",
                        "shardproof-gateway.service",
                        "shardproof.rules.yml",
                        "docs",
                        "domain")
                .anyMatch(name -> name.startsWith("payara-"));
    }

    @Test
    void theSharedServerListensOnTwoLoopbackPortsAndNowhereElse() throws IOException {
        SharedNetwork.ensureUp();

        assertThat(Processes.listening(Processes.in(SharedServer.HOME.pidFile())))
                .containsExactlyInAnyOrder(
                        Processes.loopback(SharedServer.settings().port()),
                        Processes.loopback(SharedServer.settings().adminPort()));
    }

    @Test
    @Tag("soak")
    void oneCommandJoinsABlobberThatServesOverTls() throws IOException {
        SharedNetwork.ensureUp();
        TestCertificate.copyTo(home);
        String url = "https://127.0.0.1:" + port;

        JsonNode joined = machine.run(
                        "join", SharedServer.settings().url(), "--name", "annex", "--url", url, "--fast", "--json")
                .json();
        assertThat(machine.here("doctor").out()).containsPattern("failed +reachability +annex-blobber-1: .*admit");
        Cli.inProcess("node", "admit", joined.get("unadmitted").get(0).asText(), "--role", "blobber", "--stake")
                .succeeded();

        String id = Cli.inProcess(
                        "allocation",
                        "create",
                        "--size",
                        "1GiB",
                        "--data",
                        1,
                        "--parity",
                        1,
                        "--blobbers",
                        "annex-blobber-1,blobber-1",
                        "--json")
                .json()
                .get("id")
                .asText();
        Path file = TestFiles.random(directory.resolve("file"), 300_000);
        Cli.inProcess("put", file, "/file", "--allocation", id).succeeded();
        try (SharedNetwork net = SharedNetwork.ofHome()) {
            net.setRunning("blobber-1", false);
            Cli.inProcess("get", "/file", directory.resolve("back"), "--allocation", id)
                    .succeeded();
            net.awaitPass("annex-blobber-1");
        }
        machine.here("node", "set", "annex-blobber-1", "--service-charge", "0.2")
                .succeeded();
        Cli.inProcess("allocation", "cancel", "--delete-files", "--allocation", id)
                .succeeded();

        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);

        assertRefused(
                ErrorCode.UNAVAILABLE,
                "unknown authority",
                () -> SharedNetwork.HTTP.send(new Request("GET", "/nodes").to(url, Map.of())));
        assertRefused(
                ErrorCode.UNAVAILABLE,
                "no secure connection",
                () -> home.transport().send(new Request("GET", "/nodes").to("https://localhost:" + port, Map.of())));
    }

    /** In a network namespace of its own, where 0.0.0.0 reaches no other machine. */
    @Test
    @Tag("soak")
    void beyondLoopbackItStartsAndUpgradesWithoutTheAdminListener() throws IOException {
        assumeTrue(machine.shell("unshare -rn ip link set lo up").status() == 0, "needs unshare and iproute2");
        TestCertificate.copyTo(home);
        String script = """
                ip link set lo up
                trap '"$0" down >&2' EXIT
                step() { "$0" "$@" >&2; ss -ltnH | grep -o ':940[0-9]' | sort | xargs; }
                application() { grep -Eo 'sha256-\\w+|application_unique_id" value="\\w+' "$SHARDPROOF_HOME/server/domain1/config/domain.xml"; }
                first='up --url https://127.0.0.1:9400 --listen 0.0.0.0 --blobbers 2 --validators 1'
                echo 'database.url=jdbc:postgresql://127.0.0.1:9/absent?ssl=true' > "$SHARDPROOF_HOME/settings.properties"
                "$0" $first 2>&1 | grep -o 'deployment failed'
                rm "$SHARDPROOF_HOME/settings.properties"
                step $first
                application > "$1/before"
                "$JAVA_HOME/bin/jar" uf "$2/shardproof.ear" -C "$2" NOTICE
                step up
                application > "$1/after"
                step console --open-admin
                step console --close-admin
                """;

        String ports = machine.shell("unshare -rn bash -ec \"$1\" \"$0\" \"$2\" \"$3\"", script, directory, unpacked)
                .succeeded()
                .out();

        assertThat(ports.lines()).containsExactly("deployment failed", ":9400", ":9400", ":9400 :9401", ":9400");
        List<String> before = Files.readAllLines(directory.resolve("before"));
        List<String> after = Files.readAllLines(directory.resolve("after"));
        assertThat(after.get(0)).as("the EAR").isNotEqualTo(before.get(0));
        assertThat(after.get(1)).as("the owner of the jobs").isEqualTo(before.get(1));
    }

    @Test
    @Tag("soak")
    void theDemoRunsWithItsLedgerInPostgres() throws IOException {
        try (TestPostgres postgres = new TestPostgres()) {
            Path settings = Files.writeString(home.root().resolve("settings.properties"), postgres.createForLedger());

            assertThat(machine.run("demo", TestFiles.random(directory.resolve("file"), 900_000), "--port", port)
                            .succeeded()
                            .out())
                    .contains("byte for byte");

            machine.here("challenge", "--out", directory.resolve("certificate")).succeeded();
            machine.here("ledger", "verify").succeeded();
            assertThat(home.node("ledger").resolve("db").toFile().list()).containsExactly("ledger.postgresql");
            Files.delete(settings);
            assertThat(machine.run("up").err()).contains("database.url is not set");
        }
    }

    @Test
    @Tag("soak")
    void theEarDeploysWithPlainAsadmin() throws IOException {
        try (Machine own = new Machine("own", "");
                OwnPayara payara = new OwnPayara(own)) {
            payara.start("--blobbers", 3, "--fast");
            payara.admin("deploy", unpacked.resolve("shardproof.ear"));
            own.up();

            own.cli
                    .here("put", TestFiles.random(directory.resolve("file"), 1000), "/file")
                    .succeeded();
            own.cli.here("get", "/file", directory.resolve("back")).succeeded();
            assertThat(directory.resolve("back")).hasSameBinaryContentAs(directory.resolve("file"));
        }
    }
}
