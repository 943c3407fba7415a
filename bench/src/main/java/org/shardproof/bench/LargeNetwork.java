package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.testing.TestPostgres;

/**
 * One real ledger on PostgreSQL, and its four validators, at the default settings. The blobbers are stand-ins, of which
 * {@code STAND_INS} in the environment may give another number. There are ten allocations for each.
 */
final class LargeNetwork {
    private static final int STAND_INS = Integer.parseInt(System.getenv().getOrDefault("STAND_INS", "1000"));
    private static final int ALLOCATIONS = 10 * STAND_INS;

    /** Every timer of a blobber runs within this time. */
    private static final Duration MEASURED = Duration.ofSeconds(60);

    private static final Duration WARM_UP = Duration.ofSeconds(45);

    /** Running totals. {@code postgres} has the CPU seconds of each of its processes. */
    private record Totals(
            long nanos,
            long round,
            long requests,
            long proved,
            long sampled,
            long rows,
            double server,
            double standIns,
            Map<Long, Double> postgres) {}

    private final Network network;
    private final Database database;
    private final StandIns standIns;
    private final LedgerClient ledger;

    private LargeNetwork(Network network, Database database, StandIns standIns) {
        this.network = network;
        this.database = database;
        this.standIns = standIns;
        this.ledger = network.owner().ledger();
    }

    static void run(Report report) throws IOException {
        try (TestPostgres postgres = new TestPostgres();
                Network network = new Network()) {
            HostConfig.DatabaseServer server = new HostConfig.DatabaseServer(
                    postgres.create("shardproof"), TestPostgres.USER, postgres.password(), network.file("none.pem"));
            network.configure("open.admission=1\ndatabase.url=%s\ndatabase.user=%s\ndatabase.password=%s\n"
                    .formatted(server.url(), server.user(), server.password()));
            network.up();
            Wallet operator = WalletFile.read(network.home.operatorWallet());
            try (Database database =
                            Database.open(Files.createDirectories(network.file("filling")), Role.LEDGER, server);
                    StandIns standIns = new StandIns(network, STAND_INS, operator.id())) {
                LargeNetwork large = new LargeNetwork(network, database, standIns);
                double seconds = Timing.wall(() -> large.populate(operator));
                report.note(
                        "Stand-ins for blobbers",
                        "%d, with %d allocations at %s; set up in %.0f s"
                                .formatted(STAND_INS, ALLOCATIONS, StandInAllocation.LAYOUT, seconds));
                large.measure(report);
            }
        }
    }

    private void populate(Wallet operator) {
        standIns.forEach(StandIn::register);
        NodeId last = standIns.all.get(STAND_INS - 1).id();
        Network.await(
                "the stand-ins to be registered",
                () -> ledger.provider(last).isPresent()
                        && number("select count(*) from chain_transaction where round_number = 0") == 0);
        standIns.forEach(StandIn::catchUp);
        NodeClients owner = network.owner();
        NodeContext context = new NodeContext(
                "ledger",
                Network.URL,
                network.file("filling"),
                StandIns.SETTINGS,
                new Random(3),
                NodeClients.of(
                        new NodeEndpoint.Caller(
                                network.wallet("ledger"), owner.caller().transport(), owner.clock()),
                        owner.parallel(),
                        ledger.urls(),
                        ledger.key()));
        new Population(context, database, operator).fill(standIns, ALLOCATIONS);
    }

    private void measure(Report report) throws IOException {
        standIns.start();
        Parallel.pause(WARM_UP);
        // A young ledger backs itself up whenever its log has doubled, and after a failure waits five minutes.
        Network.await("a minute without a backup", () -> {
            BackupStatus backups = ledger.backups();
            BackupId latest = backups.latest();
            return backups.failing() || (latest != null && 2 * latest.round() > round() + MEASURED.toSeconds());
        });
        Totals before = totals();
        double longest = longestRound();
        Totals after = totals();
        double seconds = (after.nanos - before.nanos) / 1e9;
        long rounds = after.round - before.round;
        report.atLeast(
                0.98,
                rounds / seconds,
                "Rounds, against one a second",
                "%d in %.1f s; the longest took %.1f s".formatted(rounds, seconds, longest));
        report.note(
                "Each second",
                "%.0f requests of stand-ins, %.1f transactions, %.2f proofs passed, %.1f blocks sampled; %.0f rows of nodes, slots and allocations read"
                        .formatted(
                                (after.requests - before.requests) / seconds,
                                number("select count(*) from chain_transaction where round_number > " + before.round
                                                + " and round_number <= " + after.round)
                                        / seconds,
                                (after.proved - before.proved) / seconds,
                                (after.sampled - before.sampled) / seconds,
                                (after.rows - before.rows) / seconds));
        report.note(
                "CPU seconds in that time",
                "the server %.1f, PostgreSQL %.1f, the stand-ins %.1f"
                        .formatted(
                                after.server - before.server,
                                after.postgres.entrySet().stream()
                                        .mapToDouble(process -> process.getValue()
                                                - before.postgres.getOrDefault(process.getKey(), 0.0))
                                        .sum(),
                                after.standIns - before.standIns));
        checkNobodyWasBlamed();
    }

    private double longestRound() {
        long start = System.nanoTime();
        long seenAt = start;
        long seen = round();
        long longest = 0;
        while (System.nanoTime() - start < MEASURED.toNanos()) {
            Parallel.pause(Duration.ofMillis(100));
            long round = round();
            long now = System.nanoTime();
            longest = Math.max(longest, now - seenAt);
            seenAt = round > seen ? now : seenAt;
            seen = round;
        }
        return longest / 1e9;
    }

    private void checkNobodyWasBlamed() {
        RuntimeException failure = standIns.failures.peek();
        if (failure != null) {
            throw new IllegalStateException(standIns.failures.size() + " steps of stand-ins failed", failure);
        }
        Timing.check(
                ledger.nodes().stream().allMatch(node -> node.online() && node.failed() == 0)
                        && number("select count(*) from node_event") == 0,
                "a node went offline, failed a check or was accused");
    }

    private Totals totals() throws IOException {
        Map<Long, Double> postgres = new HashMap<>();
        column("select pid from pg_stat_activity")
                .forEach(pid -> ProcessHandle.of(pid).ifPresent(process -> postgres.put(pid, cpuSeconds(process))));
        return new Totals(
                System.nanoTime(),
                round(),
                standIns.requests.sum(),
                standIns.proved.sum(),
                standIns.sampled.sum(),
                number(
                        "select sum(seq_tup_read + idx_tup_fetch) from pg_stat_user_tables where relname in ('node', 'slot', 'allocation')"),
                network.serverCpuSeconds(),
                cpuSeconds(ProcessHandle.current()),
                postgres);
    }

    private long round() {
        return number("select max(round_number) from chain_round");
    }

    private long number(String sql) {
        return column(sql).get(0);
    }

    private List<Long> column(String sql) {
        List<?> rows = database.read(entities -> entities.createNativeQuery(sql).getResultList());
        return rows.stream().map(row -> ((Number) row).longValue()).toList();
    }

    private static double cpuSeconds(ProcessHandle process) {
        return process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3;
    }
}
