package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;

/** What going away costs a blobber. Slot 0 stores 10 GiB, which is worth 10 credits for 30 days. */
class NodeLifecycleTest {
    private static final int REMOVAL = 30;

    @TempDir
    private Path directory;

    private SteppedLedger net;
    private ScriptedOwner owner;
    private Wallet away;

    private void start(Map<Setting, Long> settings) {
        net = new SteppedLedger(directory, 5, 10_000);
        net.reopen(Map.of(Setting.OFFLINE_REMOVAL_ROUNDS, (long) REMOVAL));
        net.reopen(settings);
        owner = new ScriptedOwner(net, 1L << 36);
        owner.storeSized("/a", 20L << 30, 0, 1, 2);
        away = owner.holder(0);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private RepairOrder outlastGrace() {
        net.call(away, new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);
        return owner.slot(0).repair();
    }

    private NodeInfo node() {
        return net.ledger.nodes().nodes().get(0);
    }

    @Test
    void backBeforeTheRebuildStartsItPaysNothingEvenForAChallengeThatItMissed() {
        start(Map.of());
        // A challenge for a large shard would outlast the grace.
        owner.store("/a", 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_UNANSWERED_LIMIT, 1000L));
        Challenge missed = net.nextChallenge(away);
        net.call(away, new Input.GoOffline());
        net.rounds(SteppedLedger.DEADLINE + 1);

        net.call(away, new Input.BlobberHealthCheck());

        assertThat(net.outcome(missed)).isEqualTo(Outcome.OFFLINE);
        assertThat(node().slashed()).isZero();
        assertThat(net.ledger.repairs(owner.id).repairs()).isEmpty();
        assertThat(net.ledger.events(new NodeId(away.id())).events())
                .extracting(NodeEvent::kind)
                .containsExactly(NodeEvent.Kind.RETURNED, NodeEvent.Kind.WENT_OFFLINE);
    }

    @Test
    void backAfterItPaysTheRebuilderAndStartsFromEmpty() {
        start(Map.of());
        RepairOrder order = outlastGrace();

        net.call(away, new Input.BlobberHealthCheck());
        owner.rebuild(order);

        assertThat(node().slashed()).isEqualTo(Coins.CREDIT);
        assertThat(net.ledger.provider(order.targetId()).earned()).isEqualTo(Coins.CREDIT);
        assertThat(net.ledger.provider(new NodeId(away.id())).allocated()).isZero();
        assertThat(node().state()).isEqualTo(NodeInfo.State.ONLINE);
    }

    @Test
    void goneForGoodItForfeitsItsStakeAndIsRemovedUntilItIsAdmittedAgain() {
        start(Map.of());
        owner.rebuild(outlastGrace());
        net.call(
                net.blobbers.stream()
                        .filter(blobber ->
                                net.ledger.provider(new NodeId(blobber.id())).allocated() == 0 && blobber != away)
                        .findFirst()
                        .orElseThrow(),
                new Input.GoOffline());
        assertThat(node().state()).isEqualTo(NodeInfo.State.OFFLINE);

        net.rounds(REMOVAL + 1);
        net.call(away, new Input.BlobberHealthCheck());

        assertThat(node())
                .extracting(NodeInfo::state, NodeInfo::stake, NodeInfo::slashed)
                .containsExactly(NodeInfo.State.REMOVED, 0L, SteppedLedger.STAKE);
        assertThat(net.ledger.events(new NodeId(away.id())).events())
                .filteredOn(event -> event.slashed() > 0)
                .extracting(NodeEvent::kind, NodeEvent::slashed)
                .containsExactly(
                        tuple(NodeEvent.Kind.REMOVED, SteppedLedger.STAKE - Coins.CREDIT),
                        tuple(NodeEvent.Kind.LOST_SLOT, Coins.CREDIT));
        assertThat(net.ledger.nodes().nodes())
                .as("one that left empty has only retired")
                .filteredOn(node -> node.slashed() > 0)
                .hasSize(1);
        net.call(net.operator, new Input.AdmitNode(new NodeId(away.id()), Role.BLOBBER));
        assertThat(node().state()).isEqualTo(NodeInfo.State.ONLINE);
    }

    @Test
    void aPoolWithFewFailuresPaysNothing() {
        start(Map.of(Setting.POOL_FAILURE_PERCENT, 21L));
        RepairOrder order = outlastGrace();
        owner.rebuild(order);
        net.rounds(REMOVAL);

        assertThat(order.reason()).isEqualTo(RepairOrder.Reason.OUTAGE);
        assertThat(node()).extracting(NodeInfo::state, NodeInfo::slashed).containsExactly(NodeInfo.State.REMOVED, 0L);
    }

    @Test
    void whenMostFailTogetherPenaltiesAreHeldAndAnAlertRaised() {
        start(Map.of());
        List<Wallet> holders = List.of(away, owner.holder(1), owner.holder(2));
        holders.forEach(holder -> net.submit(holder, new Input.GoOffline()));
        net.rounds(2 * REMOVAL);
        assertThat(net.ledger.status("").alerts())
                .extracting(Alert::kind)
                .containsExactly(Alert.Kind.MASS_FAILURE, Alert.Kind.NO_TARGET, Alert.Kind.OUT_OF_REACH);

        holders.subList(1, 3).forEach(holder -> net.submit(holder, new Input.BlobberHealthCheck()));
        net.rounds(REMOVAL / 2);
        assertThat(node().state()).as("its time starts again").isEqualTo(NodeInfo.State.OFFLINE);
        net.call(away, new Input.BlobberHealthCheck());

        assertThat(net.ledger.nodes().nodes())
                .allMatch(node -> node.slashed() == 0 && node.state() == NodeInfo.State.ONLINE);
        assertThat(net.ledger.status("").alerts()).isEmpty();
    }

    @Test
    void aLossThatItReportsItselfIsRepairedInPlaceWithNoChallengeAndNoSlash() {
        start(Map.of());
        net.call(away, new Input.ReportLoss(owner.id));
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));
        net.rounds(10);
        assertThat(net.open(away)).isEmpty();

        owner.rebuild(owner.slot(0).repair());

        assertThat(owner.holder(0)).isEqualTo(away);
        assertThat(net.open(away)).isNotEmpty();
        assertThat(node().slashed()).isZero();
    }

    @Test
    void aDrainedBlobberIsPaidUpAndEmptiedWithoutPenalty() {
        start(Map.of());
        assertRefused(
                ErrorCode.INVALID_OPERATION, () -> net.call(away, new Input.DrainNode(new NodeId(away.id()), true)));
        net.clock.advance(Duration.ofDays(3));

        net.call(net.operator, new Input.DrainNode(new NodeId(away.id()), true));
        owner.rebuild(owner.slot(0).repair());

        assertThat(node()).extracting(NodeInfo::state, NodeInfo::slashed).containsExactly(NodeInfo.State.DRAINING, 0L);
        assertThat(node().earned()).isBetween(Coins.CREDIT, Coins.parse("1.001"));
        assertThat(new ScriptedOwner(net).allocation().slotOf(new NodeId(away.id())))
                .isEmpty();
        net.call(net.operator, new Input.StakePoolUnlock(3, new NodeId(away.id())));
    }

    @Test
    void aLossThatIsReportedAgainBeforeAnyCheckMovesTheSlot() {
        start(Map.of());
        net.call(away, new Input.ReportLoss(owner.id));
        owner.rebuild(owner.slot(0).repair());

        net.call(away, new Input.ReportLoss(owner.id));

        assertThat(owner.slot(0).repair().targetId().hex()).isNotEqualTo(away.id());
    }

    @Test
    void theStakeStaysWhileItsBlobberIsAway() {
        start(Map.of());
        owner.rebuild(outlastGrace());
        Input unlock = new Input.StakePoolUnlock(3, new NodeId(away.id()));

        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(net.operator, unlock));

        net.call(away, new Input.BlobberHealthCheck());
        net.call(net.operator, unlock);
        assertThat(node().stake()).isZero();
    }

    @Test
    void namingASoundPoolsWalletDoesNotJoinIt() {
        start(Map.of(Setting.POOL_FAILURE_PERCENT, 21L));
        Wallet stranger = net.funded(1);
        net.blobbers.forEach(
                blobber -> net.set(blobber, "{'stake_pool_settings': {'delegate_wallet': '" + stranger.id() + "'}}"));

        assertThat(outlastGrace().reason()).isEqualTo(RepairOrder.Reason.OFFLINE);
    }

    @Test
    void theLastToReturnFromAMassFailureHasItsGraceAgain() {
        start(Map.of());
        net.blobbers.forEach(blobber -> net.submit(blobber, new Input.GoOffline()));
        net.rounds(2 * SteppedLedger.OFFLINE_GRACE);
        net.blobbers.subList(1, 5).forEach(blobber -> net.submit(blobber, new Input.BlobberHealthCheck()));
        net.rounds(2);
        assertThat(owner.slot(0).repair().reason()).isEqualTo(RepairOrder.Reason.OUTAGE);

        net.call(away, new Input.BlobberHealthCheck());

        assertThat(owner.allocation().isHealthy()).isTrue();
    }

    @Test
    void aDrainingBlobberThatNobodyCanRelieveStillCatchesUp() {
        start(Map.of());
        net.blobbers.subList(3, 5).forEach(spare -> net.set(spare, "{'not_available': true}"));
        net.call(net.operator, new Input.DrainNode(new NodeId(away.id()), true));

        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/b", 10), 0, 1, 2));
        net.rounds(SteppedLedger.SEAL_GRACE + 1);

        assertThat(owner.slot(0).repair()).matches(RepairOrder::isCatchUp);
    }

    @Test
    void aNewDiskIsRefilledAndPaysNothingForAChallengeFromBefore() {
        start(Map.of());
        owner.store("/a", 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));
        Challenge open = net.nextChallenge(away);
        net.reopen(Map.of(Setting.CHALLENGE_ENABLED, 0L));

        net.call(away, new Input.DiskAway());
        net.call(away, new Input.ReportLoss(owner.id));
        net.call(away, new Input.BlobberHealthCheck());
        net.rounds(SteppedLedger.DEADLINE);

        assertThat(owner.slot(0).repair().targetId().hex()).isEqualTo(away.id());
        assertThat(net.outcome(open)).isEqualTo(Outcome.OFFLINE);
        assertThat(node().slashed()).isZero();
    }
}
