package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.TestPostgres;

/** The ledger on two instances of a Payara deployment group over PostgreSQL, set up as the manual says, all over TLS. */
@Tag("soak")
@Order(Order.DEFAULT + 4)
class LedgerGroupIT {

    private final String payee = Wallet.generate(new Random(5)).id();
    private final List<Hash> accepted = new CopyOnWriteArrayList<>();
    private final List<Integer> ports = List.of(SharedServer.freePorts(), SharedServer.freePorts());
    private final List<String> urls =
            ports.stream().map(port -> "https://127.0.0.1:" + port).toList();

    @TempDir
    private Path directory;

    @Test
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void eitherInstanceCanBeKilledUnderLoad() throws IOException {
        try (TestPostgres postgres = new TestPostgres();
                Machine ledger = new Machine(
                        "group",
                        Machine.PATIENT + postgres.createForLedger() + "ledger.url=" + String.join(",", urls));
                OwnPayara payara = new OwnPayara(ledger);
                Machine storage = new Machine("store", Machine.PATIENT)) {
            payara.start("--url", urls.get(0), "--blobbers", 0, "--validators", 0, "--fast");
            payara.admin("create-deployment-group", "ledger");
            for (int i = 0; i < ports.size(); i++) {
                payara.createInstance("ledger-" + i, "ledger", ports.get(i));
            }
            // An instance that starts before the other exists refuses the deployment.
            List.of("ledger-0", "ledger-1").parallelStream().forEach(payara::startInstance);
            payara.admin("deploy", "--target", "ledger", SharedServer.DISTRIBUTION.ear());
            storage.join(ledger, urls.get(0), "https://127.0.0.1:" + storage.port, 4, 3);
            for (int i = 0; i < ports.size(); i++) {
                assertThat(Processes.listening(payara.instance("ledger-" + i)))
                        .containsExactlyInAnyOrder(
                                Processes.loopback(ports.get(i)), Processes.loopback(ports.get(i) + 1));
            }

            try (Owner owner = new Owner(ledger, urls, new Layout(2, 2))) {
                killEachTwice(payara, owner, storage);
                crashTheDatabase(postgres, owner);
            }
        }
    }

    private void killEachTwice(OwnPayara payara, Owner owner, Machine storage) throws IOException {
        long start = System.nanoTime();
        long firstRound = owner.ledger.status("").round();
        AtomicBoolean ended = new AtomicBoolean();
        CompletableFuture<Void> paying = CompletableFuture.runAsync(
                () -> {
                    while (!ended.get()) {
                        accepted.add(owner.operator.ledger().submit(new Input.Issue(payee, 1)));
                        Parallel.pause(Duration.ofMillis(100));
                    }
                },
                task -> new Thread(task).start());
        Writer writer = new Writer(owner.storage, owner.clients, directory.resolve("in"));
        try (writer) {
            for (int kill = 0; kill < 4; kill++) {
                String instance = "ledger-" + kill % 2;
                writer.awaitNext();
                Processes.kill(payara.instance(instance));

                long passed = owner.ledger.status("").challenges().passed();
                writer.awaitNext();
                writer.awaitNext();
                SharedNetwork.awaitRecovery(
                        "nodes to settle challenges on the other",
                        () -> owner.ledger.status("").challenges().passed() > passed + 5);
                storage.cli.here("status").succeeded();

                payara.startInstance(instance);
                Request health = new Request("GET", "/nodes/ledger/health");
                String url = urls.get(kill % 2);
                SharedNetwork.awaitRecovery(
                        instance + " to serve again",
                        () -> owner.tls.send(health.to(url, Map.of())).status() == 200);
            }
        } finally {
            ended.set(true);
        }
        paying.join();

        accepted.forEach(hash -> owner.ledger.chain().await(hash).outputOrThrow());
        assertThat(owner.ledger.chain().account(payee).balance())
                .as("each transaction ran once")
                .isEqualTo(accepted.size());
        assertThat(writer.failures).isEmpty();
        writer.assertAllIntact(directory.resolve("back"));
        assertThat(owner.ledger.nodes()).extracting(NodeInfo::slashed).containsOnly(0L);
        // The replay follows each round's hash to the one before, so it would find a gap or a fork.
        long rounds =
                LedgerAudit.run(owner.ledger.chain(), owner.ledger.key(), null).lastRound() - firstRound;
        System.out.printf(
                "%d transactions, %d puts and %d rounds in %d s%n",
                accepted.size(),
                writer.acknowledged.size(),
                rounds,
                Duration.ofNanos(System.nanoTime() - start).toSeconds());
    }

    /** For ten ticks of the round timer, on both instances at once. */
    private void crashTheDatabase(TestPostgres postgres, Owner owner) throws IOException {
        Hash last = owner.operator.ledger().submit(new Input.Issue(payee, 1));
        postgres.crash();
        Parallel.pause(Duration.ofSeconds(5));
        postgres.start();

        SharedNetwork.awaitRecovery(
                "the transaction that was accepted before",
                () -> owner.ledger.chain().account(payee).balance() == accepted.size() + 1);
        owner.ledger.chain().await(last).outputOrThrow();
        Path file = TestFiles.random(directory.resolve("after"), 100_000);
        owner.storage.put(file, "/after", Progress.NONE);
        owner.awaitWhole();
        owner.storage.get("/after", directory.resolve("after-back"), Progress.NONE);
        assertThat(directory.resolve("after-back")).hasSameBinaryContentAs(file);
    }
}
