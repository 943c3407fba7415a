package org.shardproof.core.books;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.proof.Outcome;

/** Whatever anybody tries, in whatever order and with whatever amounts, the books add up. */
class ConservationTest {
    private static final int OPERATIONS = 2500;

    private MemoryBooks net;
    private Random random;
    private final List<Wallet> wallets = new ArrayList<>();
    private final List<Wallet> blobbers = new ArrayList<>();
    private final List<AllocationId> allocations = new ArrayList<>();
    private final List<Outputs.DrawnChallenge> challenges = new ArrayList<>();
    private final Map<String, long[]> poolsByJson = new HashMap<>();

    @Property(tries = 8, seed = "4", shrinking = ShrinkingMode.OFF)
    void noCoinIsMadeOrLostAndNoPoolGoesNegative(@ForAll long seed) {
        start(seed);
        Map<String, Runnable> operations = operations();
        List<String> names = List.copyOf(operations.keySet());
        Set<String> succeeded = new TreeSet<>();
        for (int step = 0; step < OPERATIONS; step++) {
            String name = pick(names);
            try {
                operations.get(name).run();
                succeeded.add(name);
            } catch (ShardproofException refused) {
                assertThat(refused.code()).isNotEqualTo(ErrorCode.INTERNAL_ERROR);
            }
            checkSums("seed " + seed + ", step " + step + ", " + name);
        }
        assertThat(succeeded).as("each kind of operation went through").containsAll(names);

        checkPromises();
        allocations.forEach(this::end);
        checkSums("seed " + seed + ", at the end");
        assertThat(allocations)
                .allSatisfy(id -> assertThat(net.view().allocation(id).pools()).containsOnly(0L));
        checkPromises();
    }

    private void start(long seed) {
        net = new MemoryBooks(seed);
        random = net.random;
        Stream.of(wallets, blobbers, allocations, challenges).forEach(List::clear);
        wallets.add(net.operator);
        IntStream.range(0, 4).forEach(i -> wallets.add(net.funded(1000 * Coins.CREDIT)));
        IntStream.range(0, 6).forEach(i -> blobbers.add(net.node(Role.BLOBBER, 500 * Coins.CREDIT)));
        allocations.add(net.open(
                wallets.get(1),
                Input.NewAllocation.of(new Layout(2, 1), 1L << 34, List.of(), true),
                0,
                blobbers.subList(0, 3)));
        challenges.add(net.challenge(allocations.get(0), blobbers.get(0)));
    }

    private Map<String, Runnable> operations() {
        Map<String, Runnable> all = new TreeMap<>();
        all.put(
                "issue",
                () -> net.call(net.operator, new Input.Issue(pick(wallets).id(), amount()), 0));
        all.put("transfer", () -> net.transfer(pick(wallets), pick(wallets), amount()));
        all.put(
                "stake",
                () -> net.call(
                        pick(wallets),
                        new Input.StakePoolLock(3, new NodeId(pick(blobbers).id())),
                        amount()));
        all.put(
                "unstake",
                () -> net.call(
                        wallets.get(1 + random.nextInt(4)),
                        new Input.StakePoolUnlock(3, new NodeId(pick(blobbers).id())),
                        0));
        all.put(
                "collect",
                () -> net.call(
                        pick(wallets),
                        new Input.CollectReward(3, new NodeId(pick(blobbers).id())),
                        0));
        all.put(
                "collect as validator",
                () -> net.call(
                        net.operator,
                        new Input.CollectReward(
                                4, new NodeId(pick(net.validators).id())),
                        0));
        all.put(
                "lock reads",
                () -> net.call(
                        pick(wallets), new Input.ReadPoolLock(pick(wallets).id()), amount()));
        all.put("unlock reads", () -> net.call(pick(wallets), new Input.ReadPoolUnlock(), 0));
        all.put("read", () -> net.read(recent(allocations), pick(blobbers), pick(wallets), Math.max(1, amount())));
        all.put(
                "settings",
                () -> net.set(
                        pick(blobbers),
                        "{'terms': {'read_price': %d, 'write_price': %d, 'max_offer_seconds': %d}, 'stake_pool_settings': {'service_charge': %s}}"
                                .formatted(
                                        random.nextLong(Coins.CREDIT),
                                        random.nextLong(8 * Coins.CREDIT),
                                        seconds(),
                                        random.nextInt(101) / 100.0)));
        all.putAll(allocationOperations());
        return all;
    }

    private Map<String, Runnable> allocationOperations() {
        Map<String, Runnable> all = new TreeMap<>();
        all.put("open", this::open);
        all.put("fund", () -> net.call(pick(wallets), new Input.WritePoolLock(recent(allocations)), amount()));
        all.put("resize", () -> asOwner(id -> new Input.UpdateAllocation(id, amount(), 0, null)));
        all.put(
                "extend",
                () -> asOwner(id -> new Input.UpdateAllocation(
                        id, null, random.nextBoolean() ? seconds() : amount(), random.nextBoolean())));
        all.put("extend as Züs does", () -> {
            AllocationId id = recent(allocations);
            net.call(
                    owner(id),
                    new Input.ZusUpdateAllocation(id, random.nextInt(2) * amount(), true, "", "", "", false, false),
                    amount());
        });
        all.put("cancel", () -> asOwner(Input.CancelAllocation::new));
        all.put("finalise", () -> {
            AllocationId id = pick(allocations);
            net.review(id);
            net.call(owner(id), new Input.FinalizeAllocation(id), 0);
        });
        all.put("review", () -> net.review(pick(allocations)));
        all.put("wait", () -> {
            net.now += random.nextInt(20) == 0 ? -seconds() : seconds();
            net.round += random.nextInt(30);
        });
        all.put(
                "write",
                () -> inSlot((id, holder) -> net.stores(
                        id,
                        holder,
                        random.nextLong(net.view().allocation(id).requireSlot(new NodeId(holder.id())).reserved + 1))));
        all.put("challenge", () -> inSlot((id, holder) -> challenges.add(net.challenge(id, holder))));
        all.put(
                "answer",
                () -> net.answer(
                        recent(challenges), random.nextInt(4) > 0, random.nextInt(4) > 0, random.nextBoolean()));
        all.put("expire", () -> net.expire(recent(challenges), pick(List.of(Outcome.values()))));
        all.put(
                "rebuild",
                () -> inSlot((id, holder) -> net.rebuild(
                        id,
                        holder,
                        pick(blobbers),
                        pick(List.of(RepairOrder.Reason.values())),
                        random.nextInt(1 << 30))));
        return all;
    }

    private void open() {
        Collections.shuffle(blobbers, random);
        Input.NewAllocation request = Input.NewAllocation.of(
                        new Layout(2, 1), random.nextLong(1L << 34), List.of(), true)
                .lasting(seconds(), random.nextBoolean());
        allocations.add(
                net.open(pick(wallets), request, random.nextInt(4) == 0 ? amount() : 0, blobbers.subList(0, 3)));
    }

    private void asOwner(Function<AllocationId, Input> call) {
        AllocationId id = random.nextBoolean() ? recent(allocations) : pick(allocations);
        net.call(owner(id), call.apply(id), 0);
    }

    private void inSlot(BiConsumer<AllocationId, Wallet> operation) {
        AllocationId id = recent(allocations);
        String holder = pick(net.view().allocation(id).slots).blobberId.hex();
        operation.accept(
                id,
                blobbers.stream()
                        .filter(blobber -> blobber.id().equals(holder))
                        .findFirst()
                        .orElseThrow());
    }

    private void end(AllocationId id) {
        Allocation.State state = net.view().allocation(id).state;
        if (state == Allocation.State.EXPIRED) {
            net.now = Math.max(net.now, net.view().allocation(id).expiry);
        }
        if (!state.isClosed()) {
            net.call(
                    owner(id),
                    state == Allocation.State.ACTIVE
                            ? new Input.CancelAllocation(id)
                            : new Input.FinalizeAllocation(id),
                    0);
        }
    }

    private Wallet owner(AllocationId id) {
        String ownerId = net.view().allocation(id).ownerId();
        return wallets.stream()
                .filter(wallet -> wallet.id().equals(ownerId))
                .findFirst()
                .orElseThrow();
    }

    /** Of every size, with the edges of a {@code long} now and then. */
    private long amount() {
        return random.nextInt(12) == 0
                ? pick(List.of(0L, -1L, Long.MAX_VALUE, Long.MIN_VALUE, Coins.SUPPLY))
                : random.nextLong(1L << (1 + random.nextInt(43)));
    }

    private long seconds() {
        return random.nextLong(1L << (8 + random.nextInt(15)));
    }

    private <T> T pick(List<T> all) {
        return all.get(random.nextInt(all.size()));
    }

    private <T> T recent(List<T> all) {
        return pick(all.subList(Math.max(0, all.size() - 3), all.size()));
    }

    private void checkSums(String when) {
        LongSummaryStatistics pools = net.entries.entrySet().stream()
                .flatMapToLong(entry -> LongStream.of(poolsByJson.computeIfAbsent(
                        entry.getValue(),
                        json -> new BookPage.Line(entry.getKey(), json).pools().toArray())))
                .summaryStatistics();
        assertThat(pools.getMin()).as(when).isNotNegative();
        assertThat(pools.getSum()).as(when).isEqualTo(net.view().settings().issued());
    }

    /** What each blobber is said to have promised is what the allocations have of it. */
    private void checkPromises() {
        Books books = net.view();
        for (Wallet blobber : blobbers) {
            List<SlotAccount> held = allocations.stream()
                    .flatMap(id -> books.allocation(id).slotOf(new NodeId(blobber.id())).stream())
                    .toList();
            ProviderAccount provider = books.provider(new NodeId(blobber.id()));
            assertThat(provider.allocated)
                    .isEqualTo(held.stream().mapToLong(SlotAccount::reserved).sum());
            assertThat(provider.offers)
                    .isEqualTo(held.stream().mapToLong(slot -> slot.offer).sum());
            assertThat(provider.stats.usedSize())
                    .isEqualTo(held.stream().mapToLong(SlotAccount::used).sum());
            assertThat(provider.stats.numOpenChallenges())
                    .isEqualTo(held.stream()
                            .mapToLong(slot -> slot.openChallenges.size())
                            .sum());
        }
    }
}
