package org.shardproof.ledger.allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.config.Settings;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Outcome;

/** Each table has a row for every state, and a column for every transition. An empty cell is a refusal. */
class SlotStatesTest {
    private static final Settings SETTINGS = new Settings(false, Map.of());
    private static final WriteMarker MARKER = new WriteMarker(
            new Hash("root"),
            Hash.NONE,
            new Hash("meta"),
            new AllocationId("a"),
            new NodeId("new"),
            "ledger",
            9,
            9,
            Hash.NONE,
            1,
            "");

    private final SlotEntity slot = new SlotEntity(new AllocationId("a"), 0, new NodeId("old"), true, 100);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # from      | acknowledged | missed | redeem      | confirm latest | confirm earlier | time out
            CONFIRMED   | UNCONFIRMED  | BEHIND | UNCONFIRMED | CONFIRMED      | BEHIND          |
            UNCONFIRMED | UNCONFIRMED  | BEHIND | UNCONFIRMED | CONFIRMED      | BEHIND          | BEHIND
            BEHIND      | UNCONFIRMED  | BEHIND | BEHIND      | CONFIRMED      | BEHIND          | BEHIND
            """)
    void syncFollowsItsTable(ArgumentsAccessor row) {
        SlotSync.State from = row.get(0, SlotSync.State.class);

        assertRow(
                row,
                () -> from.commit(true),
                () -> from.commit(false),
                from::redeem,
                () -> from.confirm(true),
                () -> from.confirm(false),
                from::timeOut);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # from                   | verify        | report loss              | fail    | rebuild    | with gaps | catch up                 | with gaps
            SOUND                    | SOUND         | LOSS_REPORTED            | DAMAGED | UNVERIFIED | SOUND     | UNVERIFIED               | SOUND
            UNVERIFIED               | SOUND         | UNVERIFIED_LOSS_REPORTED | DAMAGED | UNVERIFIED | SOUND     | UNVERIFIED               | SOUND
            LOSS_REPORTED            | LOSS_REPORTED |                          | DAMAGED | UNVERIFIED | SOUND     | UNVERIFIED_LOSS_REPORTED | LOSS_REPORTED
            UNVERIFIED_LOSS_REPORTED | LOSS_REPORTED |                          | DAMAGED | UNVERIFIED | SOUND     | UNVERIFIED_LOSS_REPORTED | LOSS_REPORTED
            DAMAGED                  | DAMAGED       |                          | DAMAGED | UNVERIFIED | SOUND     | DAMAGED                  | DAMAGED
            """)
    void integrityFollowsItsTable(ArgumentsAccessor row) {
        SlotIntegrity.State from = row.get(0, SlotIntegrity.State.class);

        assertRow(
                row,
                from::verify,
                from::reportLoss,
                from::failCheck,
                () -> from.rebuild(true),
                () -> from.rebuild(false),
                () -> from.catchUp(true),
                () -> from.catchUp(false));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # from        | order   | countersign   | finish | withdraw
            NONE          | ORDERED |               |        |
            ORDERED       |         | COUNTERSIGNED |        | NONE
            COUNTERSIGNED |         | COUNTERSIGNED | NONE   | NONE
            """)
    void aRepairFollowsItsTable(ArgumentsAccessor row) {
        SlotRepair.State from = row.get(0, SlotRepair.State.class);

        assertRow(row, from::order, from::countersign, from::finish, from::withdraw);
    }

    @Test
    void aDamagedSlotIsShownAsRepairingAndThenAsVerifyingUntilItPassesAProof() {
        slot.settleChallenge(Outcome.WRONG, SETTINGS);
        slot.settleChallenge(Outcome.PROVED, SETTINGS);
        assertThat(slot.state(true, 0)).isEqualTo(SlotState.DAMAGED);

        slot.orderRepair(order());
        slot.countersignRepair(2);
        assertThat(slot.state(true, 0)).isEqualTo(SlotState.REPAIRING);

        slot.finishRepair(MARKER, new Hash("seal"), 1, 1, 200);
        assertThat(slot.blobberId().hex()).isEqualTo("new");
        assertThat(slot.state(true, 1)).isEqualTo(SlotState.VERIFYING);

        slot.settleChallenge(Outcome.PROVED, SETTINGS);
        assertThat(slot.state(true, 1)).isEqualTo(SlotState.HEALTHY);
        assertThat(slot.state(true, 2)).isEqualTo(SlotState.BEHIND);
        assertThat(slot.state(false, 1)).isEqualTo(SlotState.OFFLINE);
    }

    @Test
    void aRefusedTransitionChangesNothing() {
        slot.orderRepair(order());

        assertThatIllegalStateException().isThrownBy(() -> slot.finishRepair(MARKER, new Hash("seal"), 1, 1, 200));
        assertThatIllegalStateException().isThrownBy(slot::close);

        assertThat(slot.blobberId().hex()).isEqualTo("old");
        assertThat(slot.order()).isEqualTo(order());
        assertThat(slot.isClosed()).isFalse();
    }

    @Test
    void aClosedSlotRefusesChecksAndRepairs() {
        slot.close();

        assertThatIllegalStateException().isThrownBy(() -> slot.settleChallenge(Outcome.PROVED, SETTINGS));
        assertThatIllegalStateException().isThrownBy(() -> slot.failCheck(RepairOrder.Reason.FAILED_SAMPLE));
        assertThatIllegalStateException().isThrownBy(slot::reportLoss);
        assertThatIllegalStateException().isThrownBy(() -> slot.orderRepair(order()));
        assertThatIllegalStateException().isThrownBy(slot::close);
    }

    private static RepairOrder order() {
        return new RepairOrder(
                "order",
                new AllocationId("a"),
                0,
                new NodeId("old"),
                new NodeId("new"),
                RepairOrder.Reason.FAILED_CHALLENGE,
                1,
                "");
    }

    private static void assertRow(ArgumentsAccessor row, Supplier<?>... transitions) {
        assertThat(row.size()).isEqualTo(transitions.length + 1);
        for (int column = 1; column < row.size(); column++) {
            Supplier<?> transition = transitions[column - 1];
            if (row.get(column) == null) {
                assertThatIllegalStateException().as("column %d", column).isThrownBy(transition::get);
            } else {
                assertThat(transition.get()).as("column %d", column).hasToString(row.getString(column));
            }
        }
    }
}
