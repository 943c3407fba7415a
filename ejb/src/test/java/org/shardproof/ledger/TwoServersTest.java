package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Refusals;
import org.shardproof.node.database.Database;
import org.shardproof.testing.ManualClock;
import org.shardproof.testing.TestPostgres;

/** One ledger on two servers that share nothing but a real PostgreSQL. */
class TwoServersTest {
    private static TestPostgres postgres;
    private static int databases;

    private final ManualClock clock = new ManualClock();
    private final Wallet key = Wallet.generate(new Random(1));
    private final Wallet operator = Wallet.generate(new Random(2));
    private final String payee = Wallet.generate(new Random(3)).id();
    private final Parallel parallel = new Parallel();

    @TempDir
    private Path directory;

    private String url;
    private Ledger one;
    private Ledger other;

    @BeforeAll
    static void start() throws IOException {
        assumeTrue(TestPostgres.isExpected(), TestPostgres.NEEDED);
        postgres = new TestPostgres();
    }

    @AfterAll
    static void stop() throws IOException {
        if (postgres != null) {
            postgres.close();
        }
    }

    @BeforeEach
    void open() throws IOException {
        url = postgres.create("ledger" + databases++);
        one = server("one");
        other = server("other");
    }

    @AfterEach
    void replay() {
        try {
            LedgerAudit.run(other.chain().log(), key.publicKey(), null);
        } finally {
            one.close();
            other.close();
            parallel.close();
        }
    }

    @Test
    void twoTimersKeepThePaceOfOneAndEitherCarriesOn() {
        tick(one);
        tick(other);
        assertThat(height()).as("each starts with a round").isEqualTo(2);

        for (int i = 0; i < 10; i++) {
            tick(one);
            tick(other);
        }
        assertThat(height()).isEqualTo(12);

        IntStream.range(0, 5).forEach(i -> tick(one));
        assertThat(height()).as("it waits one tick for the other").isEqualTo(16);
    }

    @Test
    void aTransactionBringsNoRoundForward() {
        tick(one);

        one.accept(issue(1, 5));

        assertThat(height()).isEqualTo(1);
    }

    @Test
    void racingServersMakeEachRoundOnceAndRunEachTransactionOnce() {
        one.makeRound();
        parallel.drain(List.of(one, other), 2, server -> {
            for (int nonce = 1; nonce <= 25; nonce++) {
                server.accept(issue(nonce, 1));
                server.makeRound();
            }
        });

        assertThat(height()).isEqualTo(51);
        assertThat(one.chain().account(payee).balance()).isEqualTo(25);
    }

    @Test
    void aNonceThatOneServerTookIsRefusedByTheOther() {
        one.makeRound();
        one.accept(issue(1, 5));

        Refusals.assertRefused(ErrorCode.INVALID_NONCE, () -> other.accept(issue(1, 6)));
    }

    @Test
    void aReadSeesNothingThatTheOtherServerCommitsInItsMiddle() {
        try (Database database = database("reader")) {
            long before = height();

            long after = database.read(entities -> {
                new ChainRepository(entities).height();
                other.makeRound();
                return new ChainRepository(entities).height();
            });

            assertThat(after).isEqualTo(before);
            assertThat(height()).isEqualTo(before + 1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"PERFORM pg_terminate_backend(pg_backend_pid())", "RAISE disk_full"})
    void aDatabaseThatFailsInsideATransactionFailsTheRoundAndNotTheTransaction(String fault) throws SQLException {
        one.makeRound();
        Hash hash = one.accept(issue(1, 7)).hash();
        // A sequence, because it is not rolled back: only the first write of the payee's account is cut off.
        execute("""
                CREATE SEQUENCE cuts;
                CREATE FUNCTION cut() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                    IF nextval('cuts') = 1 THEN %s; END IF;
                    RETURN NEW;
                END $$;
                CREATE TRIGGER cut BEFORE INSERT ON book_entry FOR EACH ROW EXECUTE FUNCTION cut()""".formatted(fault));

        assertThatThrownBy(() -> tick(one)).hasRootCauseInstanceOf(SQLException.class);
        tick(one);

        one.chain().confirmation(hash).outputOrThrow();
        assertThat(other.chain().account(payee).balance()).isEqualTo(7);
    }

    private Transaction issue(long nonce, long coins) {
        return Transaction.call(
                operator, key.id(), nonce, clock.instant().getEpochSecond(), new Input.Issue(payee, coins));
    }

    private long height() {
        return one.chain().account("").round();
    }

    private static void tick(Ledger server) {
        server.workers().forEach(worker -> worker.step().run());
    }

    private Ledger server(String folder) {
        NodeEndpoint.Caller caller = new NodeEndpoint.Caller(
                key,
                exchange -> {
                    throw new AssertionError("there is nobody to sample");
                },
                clock);
        return new Ledger(
                new NodeContext(
                        "ledger",
                        "http://127.0.0.1",
                        directory.resolve(folder),
                        new Settings(false, Map.of()),
                        new Random(folder.hashCode()),
                        NodeClients.of(caller, parallel, "http://127.0.0.1", key.publicKey())),
                new Governance(operator.id(), Map.of()),
                database(folder));
    }

    private Database database(String folder) {
        return Database.open(
                directory.resolve(folder),
                Role.LEDGER,
                new HostConfig.DatabaseServer(
                        url, TestPostgres.USER, postgres.password(), directory.resolve("trusted.pem")));
    }

    private void execute(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url, TestPostgres.USER, postgres.password());
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
