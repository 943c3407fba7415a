package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.home.Home;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Pem;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.TextFiles;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** The guide's first page, on three machines that have no certificate, and then the loss of the ledger and the laptop. */
@Tag("soak")
class JoinIT {
    private static final String LEDGER = "https://ledger.example:9400";
    private static final String PARTNER = "https://a.example:9400";

    @TempDir
    private Path folder;

    private Namespaces machines;
    private Home operator;
    private Home partner;
    private Path file;

    @BeforeEach
    void wire() throws IOException {
        machines = new Namespaces(folder, "ledger", "a", "laptop");
        operator = home("operator");
        partner = home("partner");
        assumeTrue(Namespaces.areAvailable(), "needs unshare and iproute2");
        machines.start();
        file = TestFiles.random(folder.resolve("file"), 900_000);
    }

    @AfterEach
    void stop() {
        Stream.of(operator, partner)
                .forEach(home -> Cli.SHARED.with("SHARDPROOF_HOME", home.root()).here("down"));
        machines.close();
    }

    @Test
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void fourCommandsMakeANetworkThatOutlastsItsLedgerAndItsCertificates() throws IOException {
        onLedger("up", "--url", LEDGER, "--listen", "0.0.0.0", "--blobbers", 2, "--validators", 2, "--fast");
        join(onLedger("invite", "--node").out());
        onLaptop(
                "user",
                "connect",
                onLedger("invite", "--user", "--size", "64MiB").out());

        onLaptop("user", "put", file, "/file");
        assertFetches("user", "/file");
        assertFetches(
                "empty",
                "/",
                "--ticket",
                onLaptop("user", "share", "/file", "--to", "anyone").out());
        assertThat(home("empty").root()).doesNotExist();
        onLedger("ledger", "verify");

        Path phrase = Files.writeString(
                folder.resolve("phrase"),
                WalletFile.read(home("user").ownerWallet()).phrase());
        onLaptop("second", "connect", LEDGER, "--phrase", phrase);
        renewsWhileRunning(operator, "ledger.example");
        renewsWhileRunning(partner, "a.example");
        comesBackAfterItsCertificateHasEnded();

        onLedger("ledger", "backup", folder.resolve("backup"));
        Path ledgerPhrase = Files.writeString(
                folder.resolve("ledger-phrase"), BackupKey.in(operator.root()).phrase());
        onLedger("down");
        backdate(partner, "a.example", 400);
        await("an expired certificate", () -> shown("a.example", "--insecure").contains(stored(partner)));
        onLaptop("recovered", "connect", PARTNER, "--phrase", phrase);
        // Two blobbers at 2+2 have every byte, but cannot show that no version is later.
        assertFetches("recovered", "/file", "--allow-stale");
        onLaptop("restored", "ledger", "restore", PARTNER, "--phrase", ledgerPhrase);
        assertThat(home("restored").tls().fingerprint())
                .isEqualTo(operator.tls().fingerprint());
    }

    private void join(String token) throws IOException {
        Path one = Files.createDirectory(folder.resolve("disk one"));
        Path two = Files.createDirectory(folder.resolve("disk two"));
        Object[] command = {"join", token, "--url", PARTNER, "--disk", one, "--disk", two, "--fast"};

        assertThat(machines.run("a", partner, "join", token, "--url", "https://laptop.example:9400")
                        .err())
                .contains("cannot reach https://laptop.example:9400", "firewall");
        assertThat(machines.run("a", partner, command).succeeded().out()).doesNotContain("node admit");
        machines.run("a", partner, command).succeeded();

        assertThat(onLedger("invite", "list").out()).contains("used", PARTNER);
        assertThat(one.resolve("a.example-blobber-1")).isNotEmptyDirectory();
    }

    private void renewsWhileRunning(Home server, String host) {
        String pid = TextFiles.read(server.pidFile());
        backdate(server, host, 40);

        await("a renewal", () -> !Certificates.isDue(server.tls().issued().orElseThrow(), Instant.now()));
        await(
                "the new certificate",
                () -> shown(host, "--cacert", operator.tls().authorityFile()).contains(stored(server)));
        assertThat(TextFiles.read(server.pidFile())).isEqualTo(pid);
    }

    private void comesBackAfterItsCertificateHasEnded() {
        machines.run("a", partner, "down").succeeded();
        backdate(partner, "a.example", 400);

        machines.run("a", partner, "up", "--fast").succeeded();

        await(
                "a valid certificate",
                () -> shown("a.example", "--cacert", operator.tls().authorityFile())
                        .contains(stored(partner)));
    }

    /** As if the server's certificate had been issued so many days ago. */
    private void backdate(Home server, String host, int days) {
        Instant then = Instant.now().minus(Duration.ofDays(days));
        server.tls()
                .keep(
                        Authority.of(BackupKey.in(operator.root()))
                                .issue(server.tls().keys().getPublic(), host, then),
                        host);
    }

    /** The certificates that curl has been shown, and has accepted. */
    private String shown(String host, Object... trust) {
        CommandResult curl = machines.shell(
                "laptop",
                "curl --silent --fail --noproxy '*' --output /dev/null --write-out '%{certs}' \"$@\"",
                Stream.concat(Stream.of(trust), Stream.of("https://" + host + ":9400/nodes"))
                        .toArray());
        return curl.status() == 0 ? curl.out() : "";
    }

    private static String stored(Home server) {
        return Pem.text(List.of(server.tls().issued().orElseThrow()));
    }

    private static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadline).as("the wait for %s", what).isNegative();
            Parallel.pause(Duration.ofSeconds(1));
        }
    }

    private void assertFetches(String home, Object... arguments) {
        Path copy = folder.resolve("copy of " + home);
        onLaptop(
                home,
                Stream.of(Stream.of("get"), Stream.of(arguments), Stream.of(copy))
                        .flatMap(words -> words)
                        .toArray());
        assertThat(copy).hasSameBinaryContentAs(file);
    }

    private CommandResult onLedger(Object... arguments) {
        return machines.run("ledger", operator, arguments).succeeded();
    }

    private CommandResult onLaptop(String home, Object... arguments) {
        return machines.run("laptop", home(home), arguments).succeeded();
    }

    private Home home(String name) {
        return new Home(folder.resolve(name));
    }
}
