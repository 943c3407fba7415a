package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Transport;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.backup.BackupService;

/** What rounds and timers read, as the database itself counts and plans it. */
class ManyNodesTest {
    private static final int MANY = 120;

    @Test
    void noRoundOrTimerReadsEveryNodeOrAllocation(@TempDir Path directory) {
        try (SteppedLedger net = new SteppedLedger(directory, MANY, 10)) {
            ScriptedOwner owner = new ScriptedOwner(net);
            owner.store("/a", 0, 1, 2);
            for (int i = 0; i < MANY; i++) {
                List<NodeId> holders = IntStream.range(i, i + 3)
                        .mapToObj(at -> new NodeId(net.blobbers.get(at % MANY).id()))
                        .toList();
                net.submit(owner.wallet, Input.NewAllocation.of(ScriptedOwner.LAYOUT, 1 << 20, holders, true));
                net.rounds(i % 10 == 9 ? 1 : 0);
            }
            net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 10L, Setting.CHALLENGE_PERIOD_ROUNDS, 20L));
            net.outside = exchange -> new Transport.Reply(503, new byte[0]);
            net.ledger.sampler().step();
            net.database.update(entities ->
                    entities.createNativeQuery("SET QUERY_STATISTICS TRUE").executeUpdate());

            net.call(owner.holder(0), new Input.GoOffline());
            net.call(owner.wallet, Input.NewAllocation.of(ScriptedOwner.LAYOUT, 1 << 20, List.of(), true));
            for (int round = 0; round < 30; round++) {
                net.rounds(1);
                net.ledger.sampler().step();
                net.ledger.monitor();
            }
            Replies.AlertPage first = net.ledger.overview().alerts("");
            Replies.AlertPage second = net.ledger.overview().alerts(first.next());
            net.ledger.backups().read(BackupService::keepers);
            net.ledger.forBlobbers().changes(new NodeId(owner.holder(1).id()), 0);

            assertThat(owner.slot(0).repair()).as("the absence was acted on").isNotNull();
            assertThat(column(
                            net,
                            "SELECT sql_statement FROM information_schema.query_statistics WHERE max_row_count >= "
                                    + MANY))
                    .isEmpty();
            assertThat(column(net, "SELECT sql_statement FROM information_schema.query_statistics"))
                    .filteredOn(sql -> sql.matches("(?s)(SELECT|UPDATE) .*\\b(node|slot|allocation|sample)\\b.*"))
                    .hasSizeGreaterThan(20)
                    .allSatisfy(sql -> assertThat(plan(net, sql))
                            .doesNotContainPattern("(NODE|SLOT|ALLOCATION|SAMPLE).tableScan"));
            assertThat(second.next()).isEmpty();
            assertThat(List.of(first, second))
                    .allSatisfy(page -> assertThat(page.alerts())
                            .isNotEmpty()
                            .containsExactlyInAnyOrderElementsOf(
                                    net.ledger.status("").alerts()));
        }
    }

    private static List<String> column(SteppedLedger net, String sql) {
        List<?> rows =
                net.database.read(entities -> entities.createNativeQuery(sql).getResultList());
        return rows.stream().map(String::valueOf).toList();
    }

    private static String plan(SteppedLedger net, String sql) {
        return net.database.write(entities -> {
            try (Statement statement = entities.unwrap(Connection.class).createStatement();
                    ResultSet plan = statement.executeQuery("EXPLAIN " + sql)) {
                plan.next();
                return plan.getString(1);
            } catch (SQLException e) {
                throw new AssertionError(sql, e);
            }
        });
    }
}
