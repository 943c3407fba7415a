package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Transport;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.config.Setting;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.transaction.Input;

/** Which repairs raise an alert, by what their targets say of them. */
class StallsTest {
    private static final int STALL = 20;

    private final Map<String, RebuildProgress> progress = Collections.synchronizedMap(new HashMap<>());

    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        net.reopen(Map.of(Setting.REPAIR_STALL_ROUNDS, (long) STALL));
        net.outside = exchange -> {
            RebuildProgress told = progress.get(exchange.uri().getQuery().split("=")[1]);
            return told == null ? new Transport.Reply(503, new byte[0]) : new Transport.Reply(200, Json.bytes(told));
        };
        owner = new ScriptedOwner(net, 1L << 30);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private void store(int files) {
        owner.commit(
                IntStream.range(0, files)
                        .mapToObj(i -> ScriptedOwner.adding("/" + i, 10).get(0))
                        .toList(),
                0,
                1,
                2);
    }

    private RepairOrder damage(int slot) {
        net.call(owner.holder(slot), new Input.ReportLoss(owner.id));
        return owner.slot(slot).repair();
    }

    private List<Alert.Kind> alerts() {
        return net.ledger.status("").alerts().stream().map(Alert::kind).toList();
    }

    private void runWith(RepairOrder order, int rounds, IntFunction<RebuildProgress> told) {
        for (int i = 0; i < rounds; i++) {
            progress.put(order.id(), told.apply(i));
            net.rounds(1);
            net.ledger.monitor();
        }
    }

    @Test
    void aRepairThatStandsStillRaisesAnAlertAndOneThatCreepsDoesNot() {
        store(2);
        RepairOrder order = damage(0);

        runWith(order, 3 * STALL, i -> new RebuildProgress(TaskState.HANDLING, 100 + i, 1, 0));
        assertThat(alerts()).containsExactly(Alert.Kind.NO_MARGIN);
        runWith(order, 2 * STALL, i -> new RebuildProgress(TaskState.HANDLING, i, 1, 0));
        assertThat(alerts()).as("after one restart").containsExactly(Alert.Kind.NO_MARGIN);

        runWith(order, STALL + 5, i -> new RebuildProgress(TaskState.ERROR, 2 * STALL, 0, 0));
        assertThat(alerts()).containsExactly(Alert.Kind.REPAIR_STALLED, Alert.Kind.NO_MARGIN);
        assertThat(net.ledger.overview().rebuilds(0).rebuilds()).singleElement().matches(Overview.Rebuild::stalled);

        owner.rebuild(order);
        net.ledger.monitor();
        assertThat(alerts()).isEmpty();
    }

    @Test
    void aRepairThatEndsWhileItsTargetIsAskedIsNoLongerTracked() {
        store(2);
        RepairOrder order = damage(0);
        runWith(order, 5, i -> new RebuildProgress(TaskState.HANDLING, i, 1, 0));
        net.rounds(5);
        net.outside = exchange -> {
            owner.rebuild(order);
            return new Transport.Reply(503, new byte[0]);
        };

        net.ledger.monitor();

        assertThat(owner.slot(0).repair()).isNull();
        assertThat(alerts()).isEmpty();
    }

    @Test
    void aJobThatRunsThroughManyTinyFilesGetsTimeForThemAndOneThatWasStoppedDoesNot() {
        store(200);
        RepairOrder order = damage(0);

        runWith(order, STALL + 10, i -> new RebuildProgress(TaskState.HANDLING, 0, 0, 0));
        assertThat(alerts()).containsExactly(Alert.Kind.NO_MARGIN);

        runWith(order, 3, i -> new RebuildProgress(TaskState.ERROR, 0, 0, 0));
        assertThat(alerts()).containsExactly(Alert.Kind.REPAIR_STALLED, Alert.Kind.NO_MARGIN);
    }

    @Test
    void aRepairThatKeepsBeginningAgainIsStalled() {
        store(2);

        runWith(damage(0), 3 * STALL, i -> new RebuildProgress(TaskState.HANDLING, i % 9, 1, 0));

        assertThat(alerts()).containsExactly(Alert.Kind.REPAIR_STALLED, Alert.Kind.NO_MARGIN);
    }

    @Test
    void aRepairWhoseTargetSaysNothingIsStalledAlthoughItIsHandedOn() {
        store(2);
        RepairOrder order = damage(0);
        runWith(order, STALL - 2, i -> null);

        net.call(owner.holder(0), new Input.RepairFailed(order.id(), List.of(), true));
        runWith(order, 5, i -> null);

        assertThat(owner.slot(0).repair().targetId()).isNotEqualTo(order.targetId());
        assertThat(alerts()).containsExactly(Alert.Kind.REPAIR_STALLED, Alert.Kind.NO_MARGIN);
    }

    @Test
    void aRepairThatWaitsBehindOneThatAdvancesIsNotStalled() {
        store(2);
        ScriptedOwner other = new ScriptedOwner(net);
        net.call(other.holder(0), new Input.ReportLoss(other.id));
        progress.put(other.slot(0).repair().id(), new RebuildProgress(TaskState.PENDING, 0, 0, 0));

        runWith(damage(0), 2 * STALL, i -> new RebuildProgress(TaskState.HANDLING, i, 1, 0));

        assertThat(net.ledger.status("").alerts()).extracting(Alert::kind).containsExactly(Alert.Kind.NO_MARGIN);
    }
}
