package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Limits;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.chain.Round;

class GenerationTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
        owner.store("/a", 0, 1, 2);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private long drawnIn(int rounds) {
        long before = owner.allocation().funding().stats().totalChallenges();
        net.rounds(rounds);
        return owner.allocation().funding().stats().totalChallenges() - before;
    }

    @Test
    void onlyWhileEnabledAndInEverySoManyRounds() {
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 3L, Setting.CHALLENGE_ENABLED, 0L));
        assertThat(drawnIn(6)).isZero();

        net.reopen(Map.of(Setting.CHALLENGE_ENABLED, 1L));
        assertThat(drawnIn(6)).isEqualTo(2);
        assertThat(net.ledger
                        .challenges(NodeId.NONE, AllocationId.NONE, "", Listing.latest(50))
                        .challenges())
                .allMatch(found -> found.challenge().roundCreatedAt() % 3 == 0);
    }

    @Test
    void onlyBeforeEnoughValidatorsThatAreUpStakedAndAdmitted() {
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));
        NodeId second = new NodeId(net.validators.get(1).id());
        net.call(net.validators.get(0), new Input.GoOffline());
        assertThat(drawnIn(2)).isEqualTo(2);

        net.call(net.operator, new Input.StakePoolUnlock(4, second));
        assertThat(drawnIn(2)).isZero();
        net.call(net.operator, Transaction.Draft.call(new Input.StakePoolLock(4, second), Coins.CREDIT));
        assertThat(drawnIn(1)).isEqualTo(1);

        net.call(net.operator, new Input.AdmitNode(second, null));
        net.reopen();
        assertThat(drawnIn(2)).as("a restart does not admit it again").isZero();
    }

    @Test
    void countsAreKeptForTheAllocationTheSlotAndTheBlobber() {
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_DEADLINE_ROUNDS, 1000L));
        Wallet blobber = owner.holder(0);
        Challenge passed = net.nextChallenge(blobber);
        net.respond(passed, net.tickets(passed, true, true));
        Challenge failed = net.nextChallenge(blobber);
        net.respond(failed, net.tickets(failed, true, false));

        long open = net.open(blobber).size();
        Stats expected = new Stats(500, 1, 0, open + 2, open, 1, 1, failed.id());
        assertThat(owner.slot(0).funding().stats()).isEqualTo(expected);
        assertThat(net.ledger.provider(new NodeId(blobber.id())).stats()).isEqualTo(expected);
        long allOpen = net.ledger.status("").challenges().open();
        assertThat(owner.allocation().funding().stats())
                .isEqualTo(new Stats(1500, 3, 0, allOpen + 2, allOpen, 1, 1, failed.id()));
    }

    @Test
    void theSeedIsNotKnownFromAnythingBeforeItsRound(@TempDir Path directory) {
        try (SteppedLedger twin = new SteppedLedger(directory, 4, 10_000)) {
            new ScriptedOwner(twin).store("/a", 0, 1, 2);
            List<SteppedLedger> both = List.of(net, twin);
            assertThat(twin.ledger.chain().progress(Hash.NONE).latestFinalizedBlock())
                    .isEqualTo(net.ledger.chain().progress(Hash.NONE).latestFinalizedBlock());

            twin.random.setSeed(99);
            both.forEach(ledger -> ledger.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L)));
            both.forEach(ledger -> ledger.rounds(1));

            assertThat(both.stream()
                            .map(ledger -> ledger.ledger
                                    .challenges(NodeId.NONE, AllocationId.NONE, "", Listing.latest(1))
                                    .challenges()
                                    .get(0)
                                    .challenge()
                                    .seed()))
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    @Tag("soak")
    void blobbersValidatorsAndLeavesAreDrawnEvenlyAndFilesByTheirBlocks() {
        int draws = 600;
        owner.commit(List.of(new ObjectChange.Remove(new RemotePath("/a"), false)), 0, 1, 2);
        owner.storeSized("/a", 2 * Limits.BLOCK_BYTES, 0, 1, 2);
        owner.storeSized("/d/b", 2 * 2 * Limits.BLOCK_BYTES, 0, 1, 2);
        owner.storeSized("/d/c", 2 * 3 * Limits.BLOCK_BYTES, 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_UNANSWERED_LIMIT, 10_000L));
        List<Challenge> drawn = new ArrayList<>();
        while (drawn.size() < draws) {
            net.rounds(50);
            net.ledger
                    .challenges(NodeId.NONE, AllocationId.NONE, "", Listing.latest(50))
                    .challenges()
                    .forEach(found -> drawn.add(found.challenge()));
        }

        assertThat(drawn).allMatch(challenge -> challenge.seed() == Round.seedOf(new Hash(challenge.id())));
        // The limits are those of chi-squared at p = 0.001.
        assertThat(chiSquared(
                        drawn.stream().map(Challenge::blobberId),
                        even(IntStream.range(0, 3)
                                .mapToObj(slot -> new NodeId(owner.holder(slot).id())))))
                .isLessThan(13.8);
        assertThat(chiSquared(
                        drawn.stream()
                                .flatMap(challenge ->
                                        challenge.validatorIds().stream().map(NodeId::hex)),
                        even(net.validators.stream().map(Wallet::id))))
                .isLessThan(16.3);
        assertThat(chiSquared(
                        drawn.stream().map(challenge -> challenge.leaf() / 64),
                        even(IntStream.range(0, 16).boxed())))
                .isLessThan(37.7);
        assertThat(chiSquared(
                        drawn.stream().map(challenge -> challenge.leaf() % 16),
                        even(IntStream.range(0, 16).boxed())))
                .isLessThan(37.7);
        assertThat(chiSquared(
                        drawn.stream().map(Challenge::filePathHash),
                        Map.of(file("/a"), 1, file("/d/b"), 2, file("/d/c"), 3)))
                .isLessThan(13.8);
    }

    @Test
    void eachBlobberHasItsOwnRateAndItsSlotsAreDrawnByTheirBytes() {
        int period = 4;
        ScriptedOwner larger = new ScriptedOwner(net);
        larger.storeSized("/b", 4000, 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_PERIOD_ROUNDS, (long) period, Setting.CHALLENGE_DEADLINE_ROUNDS, 1000L));
        net.rounds(40 * period);

        List<Challenge> drawn = new ArrayList<>();
        for (int slot = 0; slot < 3; slot++) {
            List<Challenge> own = net.ledger
                    .openChallenges(new NodeId(owner.holder(slot).id()), 0, 1000)
                    .challenges();
            assertThat(IntStream.range(1, own.size())
                            .mapToObj(i ->
                                    own.get(i).roundCreatedAt() - own.get(i - 1).roundCreatedAt()))
                    .hasSizeGreaterThanOrEqualTo(39)
                    .allMatch(wait -> wait <= period && wait >= period * 3 / 4);
            drawn.addAll(own);
        }
        assertThat(chiSquared(drawn.stream().map(Challenge::allocationId), Map.of(owner.id, 1, larger.id, 4)))
                .isLessThan(10.8);
        assertThat(drawn.stream()
                        .filter(one -> one.allocationId().equals(owner.id))
                        .map(Challenge::leaf)
                        .distinct())
                .as("the leaves that a shard of 500 bytes has")
                .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7);
    }

    @Test
    void aBlobberThatKeepsToARolledBackDeletionIsStillAskedForTheRecordedFile() {
        Wallet blobber = owner.holder(0);
        NodeId blobberId = new NodeId(blobber.id());
        owner.commit(List.of(new ObjectChange.Remove(new RemotePath("/a"), false)), 0, 1, 2);
        Allocation emptied = owner.allocation();
        net.call(
                owner.wallet,
                new Input.RollbackObjects(
                        emptied.version().restoring(emptied.previousVersion(), owner.wallet),
                        emptied.blobberDetails().stream()
                                .map(Allocation.Slot::blobberId)
                                .toList()));
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));

        Challenge challenge = net.nextChallenge(blobber);
        assertThat(challenge.allocationRoot()).isEqualTo(emptied.version().root(0));
        assertThat(challenge.filePathHash()).isEqualTo(file("/a"));
        assertThat(net.ledger.challenge(blobberId, challenge.id()).fileGone()).isFalse();
        assertThat(net.ledger.sampler().draw(blobberId, 1))
                .extracting(sample -> sample.shard().pathHash())
                .containsExactly(file("/a"));

        net.call(owner.wallet, owner.prepare(List.of(new ObjectChange.Remove(new RemotePath("/a"), false)), 0, 1, 2));
        assertThat(net.ledger.challenge(blobberId, challenge.id()).fileGone()).isTrue();
    }

    private Hash file(String path) {
        return new RemotePath(path).lookupHash(owner.id);
    }

    private static <T> Map<T, Integer> even(Stream<T> values) {
        return values.collect(Collectors.toMap(value -> value, value -> 1));
    }

    private static <T> double chiSquared(Stream<T> sample, Map<T, Integer> weights) {
        Map<T, Long> counts = sample.collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        assertThat(counts.keySet()).isEqualTo(weights.keySet());
        double perWeight =
                (double) counts.values().stream().mapToLong(count -> count).sum()
                        / weights.values().stream().mapToInt(weight -> weight).sum();
        return weights.entrySet().stream()
                .mapToDouble(weight -> Math.pow(counts.get(weight.getKey()) - perWeight * weight.getValue(), 2)
                        / (perWeight * weight.getValue()))
                .sum();
    }
}
