package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.books.Coins.CREDIT;
import static org.shardproof.node.Refusals.assertRefused;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.RemotePath;

/** Which pieces are challenged, and what follows for their blobbers. */
class AvailabilityTest extends AvailabilityFixture {
    @Test
    void theSlashGrowsWithTheShardUpToItsBoundsAndTheWindowsCap() {
        owner.storeSized("/ten", 20L << 30, 0, 1, 2);
        owner.storeSized("/huge", 600L << 30, 0, 1, 2);
        assertThat(challenge("/ten", 0).attest(false).slashed())
                .as("10 GiB at 0.85")
                .isEqualTo(Coins.parse("8.5"));

        List<String> slashes = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            net.rounds((int) COOLING);
            slashes.add(Coins.text(challenge("/huge", 0).attest(false).slashed()));
        }

        assertThat(slashes).containsExactly("100", "100", "100", "100", "91.5", "0");
    }

    @Test
    void aSlotCoolsOffAndIsSlashedAgainIfThePieceIsStillUnavailable() {
        ScriptedCommittee first = challenge("/a", 0);
        ScriptedCommittee beside = challenge("/a", 0);
        first.attest(false);
        long found = net.height();
        assertThat(beside.attest(false).slashed()).isZero();
        assertRefused(ErrorCode.INVALID_OPERATION, () -> challenge("/a", 0));

        net.rounds((int) (found + COOLING - net.height()));

        assertThat(latest())
                .extracting(PieceChallenge::trigger, PieceChallenge::round)
                .containsExactly(PieceChallenge.Trigger.REPEATED, found + COOLING);
        assertThat(latest().piece())
                .isIn(
                        first.signedChallenge.challenge().piece(),
                        beside.signedChallenge.challenge().piece());
        assertThat(new ScriptedCommittee(net, latest()).attest(false).slashed()).isEqualTo(CREDIT);
    }

    @Test
    void aRebuildInPlaceEndsOpenChallengesButIsPutToTheTestByTheRepeat() {
        ScriptedCommittee first = challenge("/a", 0);
        ScriptedCommittee beside = challenge("/a", 0);
        first.attest(false);
        String marker = net.call(
                owner.holder(0),
                owner.rebuilt(
                        owner.slot(0).repair(), owner.allocation().version().tree(0)));
        net.call(owner.holder(0), owner.redemption(Json.parse(marker, WriteMarker.class)));

        net.rounds((int) COOLING);

        assertThat(beside.result()).isEqualTo(AvailabilityVerdict.Result.NO_LONGER_OWED);
        assertThat(latest().trigger()).isEqualTo(PieceChallenge.Trigger.REPEATED);
    }

    @Test
    void aRollbackCannotMakeABlobberOweWhatItsCatchUpHasDropped() {
        // At 1+2 a rollback can do without one blobber.
        owner = new ScriptedOwner(
                net,
                owner.wallet,
                Input.NewAllocation.of(
                        new Layout(1, 2),
                        1 << 20,
                        net.blobbers.stream().map(node -> new NodeId(node.id())).toList(),
                        true));
        owner.store("/a", 0, 1, 2);
        net.call(owner.wallet, owner.prepare(List.of(new ObjectChange.Remove(new RemotePath("/a"), false)), 0, 1, 2));
        for (int slot : List.of(1, 2)) {
            net.call(
                    owner.holder(slot),
                    owner.redemption(owner.marker(slot, owner.slot(slot).redeemed())));
        }
        net.rounds(SteppedLedger.SEAL_GRACE + 1);
        net.call(
                owner.holder(0),
                owner.rebuilt(
                        owner.slot(0).repair(), owner.allocation().version().tree(0)));
        Allocation now = owner.allocation();

        net.call(
                owner.wallet,
                new Input.RollbackObjects(
                        now.version().restoring(now.previousVersion(), owner.wallet),
                        now.blobbers().stream().map(ProviderInfo::id).toList()));

        assertRefused(ErrorCode.CONFLICT, () -> challenge("/a", 0));
    }

    @Test
    void aFileThatIsDeletedOrReplacedIsNoLongerOwed() {
        owner.store("/b", 0, 1, 2);
        long balance = net.balance(owner.wallet);
        ScriptedCommittee deleted = challenge("/a", 0);
        ScriptedCommittee replaced = challenge("/b", 1);
        List<ObjectChange> changes = List.of(
                new ObjectChange.Remove(new RemotePath("/a"), false),
                ScriptedOwner.adding("/b", 7).get(0));

        net.submit(owner.wallet, owner.prepare(changes, 0, 1, 2));
        net.rounds(1);

        assertThat(List.of(deleted.result(), replaced.result()))
                .containsOnly(AvailabilityVerdict.Result.NO_LONGER_OWED);
        assertRefused(ErrorCode.INVALID_OPERATION, () -> deleted.attest(false));
        assertThat(net.balance(owner.wallet)).isEqualTo(balance);
    }

    @Test
    void aBlobberConfirmsAndCanBeChallengedOnlyIfItsOwnManifestsMatchTheRecords() {
        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/b", 1000), 0, 1, 2));
        assertRefused(ErrorCode.CONFLICT, () -> challenge("/b", 0));

        net.call(owner.holder(0), owner.redemption(owner.marker(0, owner.slot(0).redeemed())));
        net.call(
                owner.holder(1),
                new Input.CommitConnection(
                        owner.marker(1, owner.slot(1).redeemed()), new byte[0], Hashes.sha3("its own"), Hash.NONE));

        assertThat(challenge("/b", 0).signedChallenge.challenge().piece().integrityRoot())
                .isEqualTo(Hashes.sha3("i/b0"));
        assertRefused(ErrorCode.CONFLICT, () -> challenge("/b", 1));
        assertThat(challenge("/a", 1).result())
                .as("what it confirmed before is still owed")
                .isNull();
        net.rounds(SteppedLedger.SEAL_GRACE);
        RepairOrder order = owner.slot(1).repair();
        assertRefused(
                ErrorCode.CONFLICT,
                () -> net.call(
                        owner.holder(1),
                        new Input.RepairMarker(
                                order.id(), owner.allocation().version().tree(1), Hashes.sha3("its own"), List.of())));
    }

    @Test
    void aChallengeNeedsItsFeeAndAPieceThatExistsAndCannotFloodABlobber() {
        net.reopen(Map.of(Setting.AVAILABILITY_DEADLINE_ROUNDS, 100L));
        long balance = net.balance(owner.wallet);
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> ask("/a", 0, 0L, AvailabilityRules.FEE - 1));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> ask("/a", 0, 1L, AvailabilityRules.FEE));
        assertRefused(ErrorCode.NOT_FOUND, () -> ask("/a", Layout.PRIMARY, 0L, AvailabilityRules.FEE));
        assertRefused(ErrorCode.NOT_FOUND, () -> ask("/", 0, 0L, AvailabilityRules.FEE));
        assertThat(net.balance(owner.wallet)).isEqualTo(balance);

        IntStream.range(0, 8).forEach(i -> ask("", 0, null, AvailabilityRules.FEE));

        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> ask("/a", 0, 0L, AvailabilityRules.FEE));
    }

    @Test
    void theDrawReachesEverySlotAndFileAndPaysFromTheSlotsOwnPay() {
        owner.storeSized("/a", 2 * Limits.BLOCK_BYTES, 0, 1, 2);
        owner.storeSized("/d/b", 2 * Limits.BLOCK_BYTES, 0, 1, 2);
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 1L));
        net.rounds(40);
        assertThat(net.ledger.availabilities(Listing.latest(50)).challenges().stream()
                        .map(found -> found.challenge().piece())
                        .map(piece -> piece.slot() + piece.pathHash().hex())
                        .distinct())
                .hasSize(6);

        owner.storeSized("/large", 60L << 30, 0, 1, 2);
        net.clock.advance(Duration.ofDays(3));
        net.rounds(1);
        AvailabilityVerdict verdict = new ScriptedCommittee(net, latest()).attest(true);

        assertThat(verdict.rewards().stream()
                        .mapToLong(AvailabilityVerdict.Reward::amount)
                        .sum())
                .as("2.5% of 30 GiB for 3 days")
                .isBetween(Coins.parse("0.075"), Coins.parse("0.0751"));
    }

    @Test
    void aChallengeWaitsForABlobberThatKeepsRestartingUntilTheGraceIsOver() {
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 1L));
        net.rounds(1);
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 10_000L));
        ScriptedCommittee drawn = new ScriptedCommittee(net, latest());
        Wallet blobber = net.wallet(latest().blobber().id());

        net.call(blobber, new Input.GoOffline());
        net.rounds(2);
        assertThat(drawn.result()).isEqualTo(AvailabilityVerdict.Result.POSTPONED);
        assertThat(net.ledger.availabilities(Listing.latest(50)).challenges()).hasSize(1);

        ScriptedCommittee repeated = drawn;
        while (repeated.result() == AvailabilityVerdict.Result.POSTPONED) {
            assertThat(net.height() - drawn.signedChallenge.challenge().round())
                    .isLessThanOrEqualTo(SteppedLedger.OFFLINE_GRACE);
            net.call(blobber, new Input.BlobberHealthCheck());
            repeated = new ScriptedCommittee(net, latest());
            net.call(blobber, new Input.GoOffline());
        }
        assertThat(net.height() - drawn.signedChallenge.challenge().round()).isGreaterThan(SteppedLedger.OFFLINE_GRACE);
        assertThat(repeated.signedChallenge.challenge().piece())
                .isEqualTo(drawn.signedChallenge.challenge().piece());
        assertThat(repeated.attest(false).slashed()).isEqualTo(CREDIT);
    }

    @Test
    void aWalletsChallengeCostsARestartingBlobberNothingAndIsRepeatedOnItsReturn() {
        Wallet blobber = owner.holder(0);
        ScriptedCommittee before = challenge("", 0);
        net.call(blobber, new Input.GoOffline());
        ScriptedCommittee during = challenge("", 0);

        assertRefused(ErrorCode.INVALID_OPERATION, () -> during.attest(false));
        assertThat(List.of(before.result(), during.result())).containsOnly(AvailabilityVerdict.Result.POSTPONED);
        assertThat(net.balance(challenger)).isEqualTo(10 * CREDIT);
        assertThat(net.ledger.provider(new NodeId(blobber.id())).slashed()).isZero();
        assertThat(owner.slot(0).repair()).isNull();

        net.call(blobber, new Input.BlobberHealthCheck());
        assertThat(latest().trigger()).isEqualTo(PieceChallenge.Trigger.REPEATED);
        assertThat(new ScriptedCommittee(net, latest()).attest(false).slashed()).isEqualTo(CREDIT);
    }

    @Test
    void walletsCannotPileChallengesUpForABlobbersReturn() {
        net.call(owner.holder(0), new Input.GoOffline());
        for (int i = 0; i < AvailabilityRules.OPEN_PER_BLOBBER; i++) {
            ask("", 0, null, AvailabilityRules.FEE);
        }
        net.rounds(1);

        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> ask("", 0, null, AvailabilityRules.FEE));
    }

    @Test
    void validatorsThatAreDownStayOnTheCommittee() {
        net.validators.subList(0, 2).forEach(validator -> net.call(validator, new Input.GoOffline()));
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 1L));
        net.rounds(2);

        assertThat(net.ledger.availabilities(Listing.latest(50)).challenges()).isEmpty();
        assertThat(ask("/a", 0, 0L, AvailabilityRules.FEE).quorum()).isEqualTo(3);
    }
}
