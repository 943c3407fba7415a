package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.books.Coins.CREDIT;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.RemotePath;

/** Each allocation here is 4 GiB at 2+1 and half full, so it locks 6 credits and uses 3 in 30 days. */
class AllocationLifecycleTest {
    private static final long GIB = 1L << 30;

    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private void allocate(long coins, boolean renews) {
        owner = new ScriptedOwner(
                net, net.funded(coins), ScriptedOwner.request(net, 4 * GIB).lasting(null, renews));
        owner.storeSized("/a", 2 * GIB, 0, 1, 2);
    }

    private void pass(int days) {
        net.clock.advance(Duration.ofDays(days));
        net.rounds(1);
    }

    private Allocation.State state() {
        return owner.allocation().funding().state();
    }

    private List<String> warnings() {
        return net.ledger.status(owner.wallet.id()).warnings().stream()
                .map(Replies.Warning::message)
                .toList();
    }

    @Test
    void itRenewsWhileFundsLastAndWarnsTwoMonthsAhead() {
        allocate(14 * CREDIT, true);
        long start = owner.allocation().startTime();
        assertThat(warnings()).isEmpty();

        IntStream.range(0, 52).forEach(day -> pass(1));
        assertThat(warnings()).isEmpty();
        IntStream.range(0, 7).forEach(day -> pass(1));
        assertThat(warnings()).singleElement().asString().contains("will shrink to what it stores");

        pass(2);
        assertThat(warnings())
                .singleElement()
                .asString()
                .contains("has funds only until " + Instant.ofEpochSecond(start).plus(Duration.ofDays(120)));
        IntStream.range(0, 58).forEach(day -> pass(1));
        assertThat(owner.allocation().size()).isEqualTo(2 * GIB);
        assertThat(state()).isEqualTo(Allocation.State.ACTIVE);

        pass(1);
        assertThat(state()).isEqualTo(Allocation.State.EXPIRED);
        assertThat(warnings())
                .singleElement()
                .asString()
                .contains("expired at", "will be deleted in round " + (net.height() + SteppedLedger.EXPIRY_GRACE));

        net.call(net.operator, Transaction.Draft.transfer(owner.wallet.id(), 100 * CREDIT));
        net.rounds(10);
        assertThat(state()).as("funds in the grace period bring it back").isEqualTo(Allocation.State.ACTIVE);
        assertThat(warnings()).isEmpty();
    }

    @Test
    void inGraceItIsKeptAndCanShrinkButIsNotChallengedAndTakesNoMore() {
        allocate(100 * CREDIT, false);
        owner.store("/b", 0, 1, 2);
        assertThat(warnings()).singleElement().asString().contains("does not renew itself");
        assertRefused(
                ErrorCode.INVALID_OPERATION, () -> net.call(owner.wallet, new Input.FinalizeAllocation(owner.id)));
        pass(30);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));

        assertRefused(ErrorCode.ALLOCATION_EXPIRED, () -> owner.store("/c", 0, 1, 2));
        assertRefused(
                ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(0), new Input.FinalizeAllocation(owner.id)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.wallet, new Input.CancelAllocation(owner.id)));
        net.call(owner.wallet, owner.prepare(List.of(new ObjectChange.Remove(new RemotePath("/b"), false)), 0, 1, 2));
        assertThat(net.ledger.status("").files()).isEqualTo(1);
        assertThat(owner.allocation().funding().stats().totalChallenges()).isZero();

        net.call(owner.wallet, new Input.UpdateAllocation(owner.id, null, 86_400, null));
        assertThat(owner.allocation().funding().expirationDate())
                .isEqualTo(net.clock.instant().getEpochSecond() + 86_400);
        assertThat(owner.allocation().funding().stats().totalChallenges()).isEqualTo(1);
    }

    @Test
    void noLeapOfTheClockShortensTheGraceOrEmptiesTheWallet() {
        allocate(100 * CREDIT, true);
        ScriptedOwner renewing = owner;
        allocate(100 * CREDIT, false);

        pass(3650);
        net.rounds(SteppedLedger.EXPIRY_GRACE - 1);

        assertThat(net.balance(renewing.wallet)).isBetween(90 * CREDIT, 91 * CREDIT);
        assertThat(renewing.allocation().funding().state()).isEqualTo(Allocation.State.ACTIVE);
        assertThat(state()).isEqualTo(Allocation.State.EXPIRED);
        net.rounds(11);
        assertThat(state()).isEqualTo(Allocation.State.FINALIZED);
        assertThat(net.balance(owner.wallet)).isBetween(97 * CREDIT, 98 * CREDIT);
    }

    @Test
    void aClockThatIsSetRightAgainUndoesTheExpiry() {
        allocate(100 * CREDIT, false);
        pass(365);
        assertThat(state()).isEqualTo(Allocation.State.EXPIRED);

        pass(-365);

        assertThat(state()).isEqualTo(Allocation.State.ACTIVE);
    }

    @Test
    void aBlobberIsPaidForAWriteThatCrossedAShrink() {
        allocate(100 * CREDIT, true);
        Input.CommitObjects unrecorded = owner.prepare(ScriptedOwner.adding("/b", GIB), 0, 1, 2);
        net.call(owner.wallet, new Input.UpdateAllocation(owner.id, 2 * GIB, 0, null));
        AllocationVersion version = unrecorded.version();

        net.call(
                owner.holder(0),
                owner.redemption(WriteMarker.next(
                        owner.slot(0).redeemed(),
                        owner.id,
                        new NodeId(owner.holder(0).id()),
                        version.tree(0),
                        version.timestamp(),
                        owner.wallet)));

        assertThat(owner.slot(0).funding().challengePool()).isBetween(Coins.parse("1.499"), Coins.parse("1.5"));
    }

    @Test
    void aCancelledAllocationDropsOutOfEverything() {
        allocate(100 * CREDIT, true);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));
        Challenge failed = net.nextChallenge(owner.holder(0));
        net.respond(failed, net.tickets(failed, false, false));
        Challenge open = net.nextChallenge(owner.holder(1));
        Input.CommitObjects late = owner.prepare(ScriptedOwner.adding("/late", 1), 0, 1, 2);
        assertRefused(
                ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(0), new Input.CancelAllocation(owner.id)));

        net.call(owner.wallet, new Input.CancelAllocation(owner.id));
        net.call(owner.holder(2), new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE + 1);

        assertThat(owner.allocation().canceled()).isTrue();
        assertThat(net.outcome(open)).isEqualTo(Outcome.NO_LONGER_OWED);
        assertThat(net.ledger.repairs(owner.id).repairs())
                .extracting(Repair::state)
                .containsExactly(Repair.State.CANCELLED);
        assertThat(net.ledger.status(""))
                .extracting(
                        Replies.Status::files,
                        Replies.Status::repairs,
                        status -> status.challenges().open())
                .containsOnly(0L);
        assertThat(net.ledger.objects(owner.id, Hash.NONE, "").objects()).isEmpty();
        assertThat(net.ledger
                        .forBlobbers()
                        .allocationsHeldBy(new NodeId(owner.holder(1).id()), "")
                        .ids())
                .isEmpty();
        assertThat(net.ledger.providers().nodes())
                .allMatch(node -> node.allocated() == 0 && node.totalOffers() == 0 && node.savedData() == 0);
        assertRefused(ErrorCode.ALLOCATION_EXPIRED, () -> net.call(owner.wallet, late));
        assertRefused(ErrorCode.ALLOCATION_EXPIRED, () -> net.call(owner.wallet, new Input.CancelAllocation(owner.id)));
    }

    @Test
    void itIsResizedWithinWhatItHoldsWhatItsBlobbersHaveAndWhatItsOwnerCanPay() {
        allocate(10 * CREDIT, true);
        LongConsumer resize = size -> net.call(owner.wallet, new Input.UpdateAllocation(owner.id, size, 0, null));
        net.set(owner.holder(1), "{'capacity': " + 4 * GIB + "}");

        assertRefused(ErrorCode.MAX_ALLOCATION_SIZE, () -> resize.accept(2 * GIB - 2));
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> resize.accept(8 * GIB + 1));
        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, () -> resize.accept(8 * GIB));
        resize.accept(6 * GIB);
        assertThat(net.ledger.provider(new NodeId(owner.holder(1).id())).allocated())
                .isEqualTo(3 * GIB);

        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/b", 3 * GIB), 0, 1, 2));
        assertRefused(ErrorCode.MAX_ALLOCATION_SIZE, () -> resize.accept(4 * GIB));
        assertThat(owner.allocation().size()).isEqualTo(6 * GIB);
    }

    @Test
    void aWriteThatNobodyWouldPayForIsRefused() {
        net.blobbers.forEach(blobber -> net.set(blobber, "{'terms': {'max_offer_seconds': 864000}}"));
        allocate(100 * CREDIT, false);
        net.blobbers.forEach(blobber -> net.set(blobber, "{'terms': {'write_price': 20000000000}}"));
        pass(10);

        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, () -> owner.storeSized("/b", 2 * GIB, 0, 1, 2));
        net.call(net.operator, Transaction.Draft.call(new Input.WritePoolLock(owner.id), 2 * CREDIT));
        owner.storeSized("/b", 2 * GIB, 0, 1, 2);

        assertThat(net.ledger.status("").files()).isEqualTo(2);
    }
}
