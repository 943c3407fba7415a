package org.shardproof.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.FailingFiles;
import org.shardproof.node.NodeContext;
import org.shardproof.testing.ManualClock;

/** The ledger's own workers, run as their timers run them, on a database that fails for several ticks. */
class FailingDatabaseTest {
    private final Parallel parallel = new Parallel();

    @AfterEach
    void close() {
        FailingFiles.remove();
        parallel.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"WRITES", "SYNCS"})
    void roundsGoOnAfterwardsWithWhatWasAcceptedBefore(FailingFiles.Fault fault, @TempDir Path directory) {
        FailingFiles.install();
        Random random = new Random(1);
        Wallet key = Wallet.generate(random);
        Wallet operator = Wallet.generate(random);
        ManualClock clock = new ManualClock();
        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(
                        key,
                        exchange -> {
                            throw new AssertionError("making rounds calls nobody");
                        },
                        clock),
                parallel,
                "http://ledger.invalid",
                key.publicKey());
        NodeContext context = new NodeContext("ledger", "", directory, new Settings(false, Map.of()), random, clients);
        try (Ledger ledger = new Ledger(context, new Governance(operator.id(), Map.of()))) {
            ScheduledWorker rounds =
                    new ScheduledWorker("ledger", ledger.workers().get(0), clock, () -> true);
            rounds.run();
            long now = clock.instant().getEpochSecond();
            // The first takes the early round, so that the second has to wait.
            ledger.accept(Transaction.call(operator, key.id(), 1, now, new Input.Issue(key.id(), 1)));
            ledger.accept(Transaction.call(operator, key.id(), 2, now, new Input.Issue(operator.id(), 5)));

            FailingFiles.fail(fault);
            Stream.of(1, 2, 3).forEach(tick -> rounds.run());
            assertThat(rounds.state().failures()).isEqualTo(3);
            assertThat(rounds.state().failure()).contains("database");

            FailingFiles.fail(FailingFiles.Fault.NONE);
            long height = ledger.chain().account("").round();
            Stream.of(4, 5).forEach(tick -> rounds.run());
            assertThat(rounds.state().failure()).isEmpty();
            assertThat(ledger.chain().account(operator.id()).balance()).isEqualTo(5);
            assertThat(LedgerAudit.run(ledger.chain().log(), key.publicKey(), null)
                            .lastRound())
                    .isGreaterThan(height);
        }
    }
}
