package org.shardproof.simulation.homes;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.client.Shardproof;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.host.HostedNodes;
import org.shardproof.ledger.Ledger;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.network.Routes;

/** A copy of a stored home, with its nodes open. They have no server, no port and no timers. */
final class StoredHome implements AutoCloseable {
    static final Path ALL = Path.of("../ejb/src/test/resources/homes");

    /** They tell of every database that is opened. The JDK forgets a logger's level unless somebody holds on to it. */
    private static final List<Logger> QUIET = List.of(Logger.getLogger("org.flywaydb"), Logger.getLogger("com.zaxxer"));

    final HostConfig config;
    final Wallet owner;
    final Wallet operator;
    boolean ledgerIsUp = true;
    private final Clock clock;
    private final HostedNodes nodes;
    private final Routes routes;
    private final Parallel parallel = new Parallel();

    /** The clocks show {@code age} after the home was made, whenever the test runs. */
    StoredHome(Path zip, Path folder, Duration age) throws IOException {
        QUIET.forEach(logger -> logger.setLevel(Level.SEVERE));
        Instant made = unzip(zip, folder);
        clock = Clock.offset(Clock.systemUTC(), Duration.between(Instant.now(), made.plus(age)));
        config = HostConfig.read(folder.resolve("host.properties"), key -> Optional.empty());
        owner = WalletFile.read(folder.resolve("wallet.json"));
        operator = WalletFile.read(folder.resolve("operator.json"));
        nodes = new HostedNodes(
                config, Reflection.stub(BlobberJobs.class, Map.of()), this::serve, clock, new Random(1));
        routes = new Routes(nodes);
        ledger().makeRound();
    }

    Ledger ledger() {
        return nodes.running("ledger", Ledger.class);
    }

    Blobber blobber(String name) {
        return nodes.running(name, Blobber.class);
    }

    NodeClients clients(Wallet wallet) {
        return NodeClients.of(
                new NodeEndpoint.Caller(wallet, this::serve, clock), parallel, config.ledgerUrls(), config.ledgerKey());
    }

    Shardproof sdk(Wallet wallet) {
        return Reflection.create(Shardproof.class, clients(wallet));
    }

    List<Allocation> allocations() {
        return ledger().allocations(owner.id()).allocations();
    }

    @Override
    public void close() {
        parallel.close();
        nodes.close();
    }

    /** Each transaction gets a round at once. */
    private Transport.Reply serve(Transport.Exchange exchange) {
        ShardproofException.require(
                ledgerIsUp || !exchange.uri().getPath().startsWith("/nodes/ledger/"),
                ErrorCode.UNAVAILABLE,
                "it is down");
        Transport.Reply reply = routes.send(exchange);
        if (exchange.uri().getPath().endsWith("/transaction/put")) {
            ledger().makeRound();
        }
        return reply;
    }

    /** Returns the time of the newest entry, which is off by the difference between two time zones at most. */
    static Instant unzip(Path zip, Path folder) throws IOException {
        Instant made = Instant.MIN;
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                Path target = folder.resolve(entry.getName());
                Files.createDirectories(entry.isDirectory() ? target : target.getParent());
                if (!entry.isDirectory()) {
                    Files.copy(in, target);
                }
                made = Collections.max(List.of(made, entry.getLastModifiedTime().toInstant()));
            }
        }
        return made;
    }
}
