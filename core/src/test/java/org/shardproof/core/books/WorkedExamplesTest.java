package org.shardproof.core.books;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Refusals.assertRefused;
import static org.shardproof.core.books.MemoryBooks.DAY;
import static org.shardproof.core.books.MemoryBooks.GIB;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stake;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Outcome;

/**
 * Each payment, worked out by hand. The allocation is 20 GiB at 2+1, so each of three blobbers reserves 10 GiB, at a
 * credit for a GiB and 30 days. Each has a stake of 100, and the owner starts with 1,000.
 */
class WorkedExamplesTest {
    private final MemoryBooks net = new MemoryBooks(1);
    private final List<Wallet> blobbers = Stream.generate(() -> net.node(Role.BLOBBER, credits("100")))
            .limit(3)
            .toList();
    private final Wallet first = blobbers.get(0);
    private final Wallet owner = net.funded(credits("1000"));
    private final Input.NewAllocation request = Input.NewAllocation.of(new Layout(2, 1), 20 * GIB, List.of(), true);
    private final AllocationId id = net.open(owner, request, 0, blobbers);

    private static long credits(String amount) {
        return Coins.parse(amount);
    }

    private AllocationAccount allocation() {
        return net.view().allocation(id);
    }

    private long pool() {
        return allocation().requireSlot(new NodeId(first.id())).pool;
    }

    private Outputs.DrawnChallenge challengeAfter(int days) {
        net.now += days * DAY;
        return net.challenge(id, first);
    }

    @Test
    void anOfferIsTheSlotAtItsPriceAndTheWritePoolCoversAll() {
        assertThat(net.provider(first).offers).isEqualTo(credits("10"));
        assertThat(allocation().writePool).isEqualTo(credits("30"));
        assertThat(net.balance(owner)).isEqualTo(credits("970"));

        Input.NewAllocation zus =
                Json.parse("{\"data_shards\":2,\"parity_shards\":1,\"size\":21474836480}", Input.NewAllocation.class);
        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, () -> net.open(owner, zus, credits("30") - 1, blobbers));
        assertThat(net.view().allocation(net.open(owner, zus, credits("31"), blobbers)).id)
                .isNotEqualTo(id);
        assertThat(net.balance(owner)).isEqualTo(credits("939"));
    }

    @Test
    void aWritePaysForTheTimeThatIsLeftAndADeleteGivesItBack() {
        net.now += 15 * DAY;
        net.stores(id, first, 6 * GIB);
        assertThat(pool()).as("6 GiB for half a unit").isEqualTo(credits("3"));

        net.now += 5 * DAY;
        net.stores(id, first, 3 * GIB);
        assertThat(pool()).as("less 3 GiB for a third of a unit").isEqualTo(credits("2"));
        assertThat(allocation().writePool).isEqualTo(credits("28"));
        assertThat(List.of(allocation().movedToChallenge, allocation().movedBack))
                .containsExactly(credits("3"), credits("1"));
    }

    @Test
    void aSmallWriteCountsAsABlockButSmallDeletesCannotDrainThePool() {
        net.stores(id, first, 1);
        assertThat(pool()).as("10^10 / 16,384, rounded down").isEqualTo(610_351);
        net.stores(id, first, 1);
        assertThat(pool()).isEqualTo(610_351);

        net.stores(id, first, GIB + 100);
        LongStream.range(1, 101).forEach(deleted -> net.stores(id, first, GIB + 100 - deleted));
        assertThat(pool()).isEqualTo(credits("1"));
    }

    @Test
    void aPassPaysForTheTimeSinceTheChallengeBefore() {
        net.stores(id, first, 6 * GIB);

        // 6 × 3/30 = 0.6, of which the three validators share 2.5%.
        assertThat(net.answer(challengeAfter(3), true, true, true).payout())
                .isEqualTo(new Payout(credits("0.585"), credits("0.015"), 0, 0));
        // 5.4 × 9/27 = 1.8. The validator that voted against gets nothing.
        assertThat(net.answer(challengeAfter(9), true, false, true).payout())
                .isEqualTo(new Payout(credits("1.755"), credits("0.045"), 0, 0));

        assertThat(pool()).isEqualTo(credits("3.6"));
        assertThat(net.validators.stream().map(validator -> net.provider(validator).earned))
                .containsExactly(credits("0.0275"), credits("0.005"), credits("0.0275"));
    }

    @Test
    void theProviderTakesItsChargeAndDelegatesShareTheRestByStake() {
        Wallet delegate = net.funded(credits("300"));
        net.call(delegate, new Input.StakePoolLock(3, new NodeId(first.id())), credits("300"));
        net.set(first, "{'stake_pool_settings': {'service_charge': 0.2}}");
        net.stores(id, first, 6 * GIB);
        long operatorBefore = net.balance(net.operator);

        net.answer(challengeAfter(3), true, true, true);
        net.call(delegate, new Input.CollectReward(3, new NodeId(first.id())), 0);
        net.call(net.operator, new Input.CollectReward(3, new NodeId(first.id())), 0);

        // Of 0.585 the charge is 0.117, and 0.468 is shared 3 to 1.
        assertThat(net.balance(delegate)).isEqualTo(credits("0.351"));
        assertThat(net.balance(net.operator) - operatorBefore).isEqualTo(credits("0.234"));
        assertThat(net.call(delegate, new Input.CollectReward(3, new NodeId(first.id())), 0))
                .isEqualTo("{\"amount\":0}");
    }

    @Test
    void aTimeoutForfeitsItsPayAndSlashesATenthOfItByStake() {
        Wallet delegate = net.funded(credits("300"));
        net.call(delegate, new Input.StakePoolLock(3, new NodeId(first.id())), credits("300"));
        net.stores(id, first, 6 * GIB);

        assertThat(net.expire(challengeAfter(3), Outcome.TIMED_OUT).payout())
                .isEqualTo(new Payout(0, 0, credits("0.6"), credits("0.06")));

        assertThat(net.provider(first).stakes)
                .extracting(Stake::balance)
                .containsExactly(credits("99.985"), credits("299.955"));
        assertThat(allocation().writePool).isEqualTo(credits("24.66"));
    }

    @Test
    void aLossAlsoCostsATenthOfAMonthsPayOnce() {
        net.stores(id, first, 6 * GIB);

        // 0.0585 for the challenge, and 0.6 for the loss.
        assertThat(net.answer(challengeAfter(3), false, false).payout())
                .isEqualTo(new Payout(0, credits("0.015"), credits("0.585"), credits("0.6585")));
        assertThat(net.answer(challengeAfter(3), false, false).payout().slashed())
                .isEqualTo(credits("0.0585"));

        net.rebuild(id, first, first, RepairOrder.Reason.FAILED_CHALLENGE, 6 * GIB);
        assertThat(net.answer(challengeAfter(3), false, false).payout().slashed())
                .as("a new loss")
                .isEqualTo(credits("0.6585"));
    }

    @Test
    void keepingSilentCostsAsMuchWhenTheSlotMoves() {
        Wallet successor = net.node(Role.BLOBBER, credits("100"));
        net.set(successor, "{'terms': {'write_price': 20000000000}}");
        net.stores(id, first, 6 * GIB);
        net.expire(challengeAfter(3), Outcome.TIMED_OUT);

        net.rebuild(id, first, successor, RepairOrder.Reason.UNANSWERED_CHALLENGES, 6 * GIB);

        assertThat(net.provider(first).slashed).isEqualTo(credits("0.66"));
        assertThat(List.of(net.provider(first).allocated, net.provider(first).offers))
                .containsOnly(0L);
        assertThat(net.provider(successor).offers).isEqualTo(credits("20"));
        assertThat(allocation().requireSlot(new NodeId(successor.id())).pool)
                .as("6 GiB at 2 for 27 days")
                .isEqualTo(credits("10.8"));
    }

    @Test
    void aCancelledChallengeCostsNothingAndTheNextPassPaysForIt() {
        net.stores(id, first, 6 * GIB);

        assertThat(net.expire(challengeAfter(3), Outcome.CANCELLED).payout()).isEqualTo(Payout.NONE);
        assertThat(net.answer(challengeAfter(3), true, true).payout())
                .isEqualTo(new Payout(credits("1.17"), credits("0.03"), 0, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"012", "021", "102", "120", "201", "210"})
    void theOrderOfAnswersChangesNothingAndNoneCountsTwice(String order) {
        net.stores(id, first, 6 * GIB);
        List<Outputs.DrawnChallenge> drawn = List.of(challengeAfter(3), challengeAfter(3), challengeAfter(3));

        order.chars().map(digit -> digit - '0').forEach(at -> net.answer(drawn.get(at), at != 1, at != 1));

        drawn.forEach(again -> assertRefused(ErrorCode.INVALID_OPERATION, () -> net.answer(again, true, true)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.expire(drawn.get(0), Outcome.TIMED_OUT));
        assertThat(List.of(net.provider(first).earned, net.provider(first).slashed, pool()))
                .containsExactly(credits("1.17"), credits("0.6585"), credits("4.2"));
    }

    @Test
    void aReadPaysForItsNewBlocksAsFarAsThePoolGoes() {
        blobbers.forEach(blobber -> net.set(blobber, "{'terms': {'read_price': 5000000000}}"));
        AllocationId priced = net.open(owner, request, 0, blobbers);
        Wallet reader = net.funded(credits("2"));
        net.call(reader, new Input.ReadPoolLock(""), credits("2"));

        net.read(id, first, reader, 16_384);
        assertThat(net.provider(first).earned)
                .as("the older allocation keeps its price")
                .isZero();
        net.read(priced, first, reader, 1);
        net.read(priced, first, reader, 3 * 16_384);
        net.read(priced, first, reader, 3 * 16_384);
        assertThat(net.provider(first).earned).as("3 GiB at 0.5").isEqualTo(credits("1.5"));

        net.read(priced, first, reader, 9 * 16_384);
        assertThat(net.provider(first).earned).isEqualTo(credits("2"));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(reader, new Input.ReadPoolUnlock(), 0));
    }

    @Test
    void cancellingPaysByTheRateOfPassesAndChargesAFifthOfTheOffers() {
        net.stores(id, first, 6 * GIB);
        net.answer(challengeAfter(3), true, true);
        net.expire(challengeAfter(3), Outcome.TIMED_OUT);
        challengeAfter(3);
        net.now += 3 * DAY;

        net.call(owner, new Input.CancelAllocation(id), 0);

        // Undecided are 0.6 in the open challenge and 0.6 since, at a rate of 1/2. So 1.2 has left the write pool for
        // good, and the charge is 0.2 × 30 − 1.2 = 4.8: a third each, times the rate.
        assertThat(blobbers.stream().map(blobber -> net.provider(blobber).earned))
                .containsExactly(credits("1.985"), credits("1.6"), credits("1.6"));
        assertThat(net.balance(owner)).as("1,000 − 1.2 − 4 + 0.06 slashed").isEqualTo(credits("994.86"));
        assertThat(allocation().pools()).containsOnly(0L);
        assertThat(net.provider(first).stats)
                .isEqualTo(new Stats(0, 1, 0, 3, 0, 1, 1, allocation().stats.latestClosedChallenge()));
    }

    @Test
    void finalisingPaysAllThatIsLeftInTheChallengePool() {
        net.call(owner, new Input.UpdateAllocation(id, null, 0, false), 0);
        blobbers.forEach(blobber -> net.stores(id, blobber, 6 * GIB));
        net.now += 31 * DAY;
        net.review(id);

        net.call(owner, new Input.FinalizeAllocation(id), 0);

        assertThat(net.provider(first).earned)
                .as("18 were used, which is above the charge of 6")
                .isEqualTo(credits("6"));
        assertThat(net.balance(owner)).isEqualTo(credits("982"));
    }

    @Test
    void aRenewalPaysForWhatIsStoredAndAFifthForTheUnusedRoom() {
        blobbers.forEach(blobber -> net.stores(id, blobber, 6 * GIB));
        long expiry = allocation().expiry;
        net.now += 22 * DAY;
        net.review(id);
        assertThat(allocation().expiry).isEqualTo(expiry);

        net.now += 2 * DAY;
        net.review(id);

        assertThat(allocation().expiry).isEqualTo(expiry + 30 * DAY);
        assertThat(pool()).isEqualTo(credits("12"));
        assertThat(net.provider(first).earned).as("a fifth of 4 GiB").isEqualTo(credits("0.8"));
        assertThat(net.balance(owner)).as("970 + 12 in the pool − 18 − 2.4").isEqualTo(credits("961.6"));
    }

    @Test
    void whenFundsRunLowTheUnusedRoomGoesAndTheDataStays() {
        blobbers.forEach(blobber -> net.stores(id, blobber, 6 * GIB));
        net.transfer(owner, net.operator, credits("950"));
        net.now += 24 * DAY;

        net.review(id);

        assertThat(allocation().size).isEqualTo(12 * GIB);
        assertThat(net.provider(first).allocated).isEqualTo(6 * GIB);
        assertThat(net.balance(owner)).as("20 + 12 in the pool − 18").isEqualTo(credits("14"));
    }

    @Test
    void aWritePriceAtMostDoublesInThirtyDays() {
        net.set(first, "{'terms': {'write_price': 70000000000}}");
        net.now += 40 * DAY;

        net.review(id);

        assertThat(allocation().requireSlot(new NodeId(first.id())).writePrice).isEqualTo(credits("2"));
    }

    @Test
    void stayingAwayCostsAsMuchAsALoss() {
        net.stores(id, first, 6 * GIB);

        net.rebuild(id, first, net.node(Role.BLOBBER, credits("100")), RepairOrder.Reason.OFFLINE, 6 * GIB);

        assertThat(net.provider(first).slashed).isEqualTo(credits("0.6"));
    }

    @Test
    void newPricesApplyWhenTheOfferEndsUpToTheOwnersLimit() {
        net.set(first, "{'terms': {'max_offer_seconds': 864000}}");
        AllocationId limited = net.open(owner, request.within(null, new PriceRange(0, credits("1.25"))), 0, blobbers);
        net.stores(limited, first, 6 * GIB);
        net.set(first, "{'terms': {'write_price': 50000000000}}");
        Supplier<SlotAccount> slot = () -> net.view().allocation(limited).requireSlot(new NodeId(first.id()));

        net.now += 10 * DAY - 1;
        net.review(limited);
        assertThat(slot.get().writePrice).isEqualTo(credits("1"));
        net.now += 1;
        net.review(limited);

        assertThat(slot.get().writePrice).isEqualTo(credits("1.25"));
        assertThat(slot.get().pool)
                .as("6, and 0.25 more for each of 6 GiB for 20 days")
                .isEqualTo(credits("7"));
        assertThat(net.provider(first).offers).isEqualTo(credits("22.5"));
    }
}
