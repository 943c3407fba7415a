package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.ledger.SlotState.HEALTHY;
import static org.shardproof.core.ledger.SlotState.OFFLINE;
import static org.shardproof.core.ledger.SlotState.REPAIRING;
import static org.shardproof.core.ledger.SlotState.VERIFYING;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;

class RepairsTest {
    @TempDir
    private Path directory;

    private SteppedLedger net;
    private ScriptedOwner owner;

    @AfterEach
    void close() {
        net.close();
    }

    private void start(int blobbers, long challengeGap) {
        net = new SteppedLedger(directory, blobbers, challengeGap);
        owner = new ScriptedOwner(net);
        owner.store("/a", 0, 1, 2);
    }

    private RepairOrder failSlotZero() {
        Challenge challenge = net.nextChallenge(owner.holder(0));
        assertThat(net.respond(challenge, net.tickets(challenge, false, true, false)))
                .isEqualTo(Outcome.WRONG);
        return owner.slot(0).repair();
    }

    private RepairOrder outlastGrace() {
        net.call(owner.holder(0), new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);
        return owner.slot(0).repair();
    }

    private WriteMarker countersigned(RepairOrder order) {
        Input.RepairMarker request =
                owner.rebuilt(order, owner.allocation().version().tree(order.slot()));
        return Json.parse(net.call(net.wallet(order.targetId()), request), WriteMarker.class);
    }

    private void redeem(Wallet blobber, WriteMarker marker) {
        net.call(blobber, owner.redemption(marker));
    }

    private Repair.State stateOf(RepairOrder order) {
        return net.ledger.repairs(owner.id).repairs().stream()
                .filter(repair -> repair.order().equals(order))
                .findFirst()
                .orElseThrow()
                .state();
    }

    @Test
    void aFailedChallengeMovesTheSlotOnceTheNewHolderHasProvedIt() {
        start(4, 1);
        Wallet spare = net.blobbers.get(3);
        Wallet failed = owner.holder(0);
        RepairOrder order = failSlotZero();
        assertThat(order.targetId().hex()).isEqualTo(spare.id());
        assertThat(net.key.publicKey().signed(order)).isTrue();
        Challenge pending = net.nextChallenge(failed);

        WriteMarker marker = countersigned(order);
        assertThat(marker.isFrom(net.key.publicKey(), owner.id, new NodeId(spare.id())))
                .isTrue();
        assertThat(owner.holder(0)).isEqualTo(failed);
        redeem(spare, marker);

        assertThat(owner.holder(0)).isEqualTo(spare);
        assertThat(owner.slot(0).state()).isEqualTo(VERIFYING);
        assertThat(net.outcome(pending)).isEqualTo(Outcome.NO_LONGER_OWED);
        Challenge first = net.open(spare).get(0);
        assertThat(first.repairId()).isEqualTo(order.id());
        net.respond(first, net.tickets(first, true, true));
        assertThat(owner.slot(0).state()).isEqualTo(HEALTHY);
        assertThat(stateOf(order)).isEqualTo(Repair.State.DONE);
    }

    @Test
    void countersignsOnlyTheOwnersTreeForTheOrdersTarget() {
        start(4, 10_000);
        RepairOrder order = outlastGrace();
        Wallet target = net.wallet(order.targetId());
        WriteMarker.Tree right = owner.allocation().version().tree(0);

        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(1), owner.rebuilt(order, right)));
        for (WriteMarker.Tree wrong : List.of(
                owner.allocation().version().tree(1),
                new WriteMarker.Tree(right.allocationRoot(), right.allocationRoot(), right.size()),
                new WriteMarker.Tree(right.allocationRoot(), right.fileMetaRoot(), 0))) {
            assertRefused(ErrorCode.CONFLICT, () -> net.call(target, owner.rebuilt(order, wrong)));
        }
        WriteMarker marker = countersigned(order);
        assertRefused(ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, () -> redeem(owner.holder(1), marker));
        assertRefused(ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, () -> redeem(target, marker.signedBy(target)));
    }

    @Test
    void aTargetThatOnlyClaimedToRebuildIsFoundOutAndReplaced() {
        start(5, 10_000);
        RepairOrder order = outlastGrace();
        redeem(net.wallet(order.targetId()), countersigned(order));

        RepairOrder second = failSlotZero();

        assertThat(stateOf(order)).isEqualTo(Repair.State.CANCELLED);
        assertThat(second.fromId()).isEqualTo(order.targetId());
        assertThat(second.targetId()).isNotIn(order.targetId(), order.fromId());
    }

    @Test
    void withNoSpareTheHolderRebuildsAndALuckyPassDoesNotExcuseIt() {
        start(3, 1);
        RepairOrder order = failSlotZero();
        Challenge lucky = net.nextChallenge(owner.holder(0));
        net.respond(lucky, net.tickets(lucky, true, true));

        assertThat(order.targetId()).isEqualTo(order.fromId());
        assertThat(owner.slot(0).repair()).isEqualTo(order);
    }

    @Test
    void aShortAbsenceCostsNoRepairAndAReturnCancelsAnExcusedOne() {
        start(4, 10_000);
        net.reopen(Map.of(Setting.POOL_FAILURE_PERCENT, 30L));
        Wallet away = owner.holder(0);
        net.call(away, new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE - 1);
        assertThat(owner.states("/a")).containsExactly(OFFLINE, HEALTHY, HEALTHY);

        net.rounds(1);
        assertThat(owner.states("/a")).containsExactly(REPAIRING, HEALTHY, HEALTHY);
        RepairOrder order = owner.slot(0).repair();
        net.call(away, new Input.BlobberHealthCheck());

        assertThat(stateOf(order)).isEqualTo(Repair.State.CANCELLED);
        assertThat(owner.states("/a")).containsOnly(HEALTHY);
    }

    @Test
    void aTargetThatGoesAwayHandsTheOrderOn() {
        start(5, 10_000);
        RepairOrder order = outlastGrace();

        net.call(net.wallet(order.targetId()), new Input.GoOffline());

        assertThat(stateOf(order)).isEqualTo(Repair.State.CANCELLED);
        assertThat(owner.slot(0).repair().targetId()).isNotIn(order.targetId(), order.fromId());
    }

    @Test
    void aHolderWhoseSlotIsAboutToMoveDoesNotCountTowardsAWrite() {
        start(4, 1);
        RepairOrder order = failSlotZero();
        owner.store("/b", 0, 1, 2);
        countersigned(order);

        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> owner.store("/c", 0, 1, 2));
    }

    @Test
    void aCountersignedOrderThatIsNotRedeemedIsHandedOn() {
        start(5, 10_000);
        RepairOrder order = outlastGrace();
        countersigned(order);
        net.rounds(SteppedLedger.SEAL_GRACE / 2);
        countersigned(order);
        net.rounds(SteppedLedger.SEAL_GRACE / 2);

        assertThat(stateOf(order)).isEqualTo(Repair.State.CANCELLED);
        assertThat(owner.slot(0).repair().targetId()).isNotEqualTo(order.targetId());
    }

    @Test
    void aPassDoesNotWithdrawTheRepairOfASilentBlobber() {
        start(4, 1);
        for (int i = 0; i < 100 && owner.slot(0).repair() == null; i++) {
            net.rounds(1);
        }
        RepairOrder order = owner.slot(0).repair();
        Challenge chosen = net.nextChallenge(owner.holder(0));

        assertThat(net.respond(chosen, net.tickets(chosen, true, true))).isEqualTo(Outcome.PROVED);
        assertThat(order.reason()).isEqualTo(RepairOrder.Reason.UNANSWERED_CHALLENGES);
        assertThat(owner.slot(0).repair()).isEqualTo(order);
    }

    @Test
    void aHolderThatDiesBeforeTheFirstWriteIsReplaced() {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
        RepairOrder order = outlastGrace();

        redeem(net.wallet(order.targetId()), countersigned(order));
        owner.store("/a", 0, 1, 2);

        assertThat(owner.holder(0)).isEqualTo(net.blobbers.get(3));
        assertThat(owner.slot(0).redeemed().allocationRoot())
                .isEqualTo(owner.allocation().version().root(0));
    }

    @Test
    void filesCountAsLostWhileTooFewSlotsAreInReach() {
        start(3, 10_000);
        net.call(owner.holder(0), new Input.GoOffline());
        assertThat(net.ledger.status(""))
                .extracting(Replies.Status::degraded, Replies.Status::lost)
                .containsExactly(1L, 0L);

        net.call(owner.holder(1), new Input.GoOffline());
        assertThat(net.ledger.status(""))
                .extracting(Replies.Status::degraded, Replies.Status::lost)
                .containsExactly(0L, 1L);
    }

    @Test
    void aHolderThatTookACommitBeforeItRedeemedItsRepairIsNotBehindAgain() {
        net = new SteppedLedger(directory, 4, 10_000);
        Input.NewAllocation request = Input.NewAllocation.of(new Layout(1, 2), 1 << 20, List.of(), true);
        owner = new ScriptedOwner(net, net.funded(1000 * Coins.CREDIT), request);
        owner.store("/a", 1, 2);
        WriteMarker marker = countersigned(owner.slot(0).repair());
        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/b", 1), 0, 1, 2));

        net.call(owner.holder(0), owner.redemption(marker));

        assertThat(owner.slot(0).repair()).isNull();
        assertThat(owner.slot(0).state()).isEqualTo(SlotState.VERIFYING);
    }
}
