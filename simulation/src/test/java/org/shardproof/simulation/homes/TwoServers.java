package org.shardproof.simulation.homes;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.backup.LedgerBackups;
import org.shardproof.ledger.Ledger;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.network.Routes;
import org.shardproof.testing.ManualClock;

/** The stored home of 0.1.0, with its three blobbers on a second server. Timers are stepped by hand. */
final class TwoServers implements AutoCloseable {
    static final List<String> BLOBBERS = List.of("blobber-1", "blobber-2", "blobber-3");

    /** The JDK forgets a logger's level unless somebody holds on to it. */
    private static final List<Logger> QUIET = Stream.of("org.flywaydb", "com.zaxxer", "org.shardproof.host")
            .map(Logger::getLogger)
            .toList();

    final Path home;
    final Path other;
    final LedgerFolder folder;
    final Wallet owner;
    final Wallet operator;
    final Parallel parallel = new Parallel();
    final ManualClock clock = new ManualClock();
    boolean blobbersAnswer = true;

    private final HostConfig config;
    private final HostedNodes blobbers;
    private HostedNodes ledgerServer;

    TwoServers(Path directory) throws IOException {
        QUIET.forEach(logger -> logger.setLevel(Level.SEVERE));
        home = directory.resolve("ledger");
        other = directory.resolve("other");
        folder = new LedgerFolder(home.resolve("nodes/ledger"));
        Instant made = StoredHome.unzip(StoredHome.ALL.resolve("0.1.0.zip"), home);
        clock.advance(Duration.between(clock.instant(), made.plus(Duration.ofDays(2))));
        for (String name : BLOBBERS) {
            DurableFiles.move(home.resolve("nodes/" + name), other.resolve("nodes/" + name));
        }
        config = HostConfig.read(home.resolve("host.properties"), key -> Optional.empty());
        owner = WalletFile.read(home.resolve("wallet.json"));
        operator = WalletFile.read(home.resolve("operator.json"));
        blobbers = open(other, true, null);
        start(null);
    }

    /** Starts the ledger's server, on PostgreSQL if a database is given. */
    void start(HostConfig.DatabaseServer database) {
        ledgerServer = open(home, false, database);
        ledger().workers().get(0).step().run();
    }

    void stop() {
        ledgerServer.close();
    }

    Ledger ledger() {
        return ledgerServer.running("ledger", Ledger.class);
    }

    LedgerBackups backups() {
        return ledgerServer.backupsOf("ledger");
    }

    BackupStatus status() {
        return clients(operator).ledger().backups();
    }

    List<String> alerts(Alert.Kind kind) {
        return ledger().status("").alerts().stream()
                .filter(alert -> alert.kind() == kind)
                .map(Alert::message)
                .toList();
    }

    void stepBlobbers(String... workers) {
        for (String name : workers) {
            blobbers.all()
                    .forEach(blobber -> blobber.workers().stream()
                            .filter(worker -> worker.name().equals(name))
                            .forEach(worker -> worker.step().run()));
        }
    }

    String urlOf(String node) {
        return config.url() + "/nodes/" + node;
    }

    NodeClients clients(Wallet wallet) {
        return NodeClients.of(
                new NodeEndpoint.Caller(wallet, this::serve, clock), parallel, config.ledgerUrls(), config.ledgerKey());
    }

    @Override
    public void close() {
        parallel.close();
        blobbers.close();
        stop();
    }

    private HostedNodes open(Path directory, boolean withBlobbers, HostConfig.DatabaseServer database) {
        Map<String, Role> nodes = new LinkedHashMap<>(config.nodes());
        nodes.keySet().removeIf(name -> BLOBBERS.contains(name) != withBlobbers);
        return new HostedNodes(
                new HostConfig(
                        directory,
                        config.url(),
                        config.operatorId(),
                        "",
                        config.ledgerUrls(),
                        config.ledgerKey(),
                        nodes,
                        new Settings(false, Map.of()),
                        null,
                        database,
                        ""),
                Reflection.stub(BlobberJobs.class, Map.of()),
                this::serve,
                clock,
                new Random());
    }

    /** Each transaction gets a round at once. */
    private Transport.Reply serve(Transport.Exchange exchange) {
        String path = exchange.uri().getPath();
        boolean toBlobber = path.startsWith("/nodes/blobber");
        ShardproofException.require(blobbersAnswer || !toBlobber, ErrorCode.UNAVAILABLE, "cut off");
        Transport.Reply reply = new Routes(toBlobber ? blobbers : ledgerServer).send(exchange);
        if (path.endsWith("/transaction/put")) {
            ledger().makeRound();
        }
        return reply;
    }
}
