package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.Refusals;

/** Slots and machines: what is refused, what is said, and how slots spread out. The allocation is 2+1 unless stated. */
class PlacementTest {
    private static final int SPREAD_ROUNDS = 30;
    private static final Input.NewAllocation ANYWHERE =
            Input.NewAllocation.of(ScriptedOwner.LAYOUT, 1 << 20, List.of(), true);

    private SteppedLedger net;
    private Wallet wallet;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 6, 10_000);
        wallet = net.funded(1000 * Coins.CREDIT);
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** A letter for each blobber. */
    private void machines(String letters) {
        IntStream.range(0, letters.length()).forEach(i -> moveTo(net.blobbers.get(i), letters.substring(i, i + 1)));
    }

    private void moveTo(Wallet blobber, String machine) {
        net.set(blobber, "{'failure_domain': '" + machine + "'}");
    }

    private List<Wallet> spares(ScriptedOwner owner) {
        Allocation allocation = owner.allocation();
        return net.blobbers.stream()
                .filter(blobber -> allocation.slotOf(new NodeId(blobber.id())).isEmpty())
                .toList();
    }

    private static List<String> domains(ScriptedOwner owner) {
        return owner.allocation().blobbers().stream()
                .map(ProviderInfo::failureDomain)
                .toList();
    }

    private static List<RepairOrder> orders(ScriptedOwner owner) {
        return owner.allocation().blobberDetails().stream()
                .flatMap(slot -> Stream.ofNullable(slot.repair()))
                .toList();
    }

    private ScriptedOwner onOneMachine() {
        machines("aaaaaa");
        ScriptedOwner owner = new ScriptedOwner(net, wallet, ANYWHERE.allowingSameMachine(true));
        owner.store("/file", 0, 1, 2);
        return owner;
    }

    private void finishTheMove(ScriptedOwner owner) {
        net.rounds(SPREAD_ROUNDS + 1);
        assertThat(orders(owner)).hasSize(1);
        RepairOrder order = orders(owner).get(0);
        owner.rebuild(order);
        Challenge challenge = net.nextChallenge(net.wallet(order.targetId()));
        net.respond(challenge, net.tickets(challenge, true, true, true));
    }

    private Overview.Safety safety() {
        return net.ledger.status("").safety();
    }

    @Test
    void whatOneMachineWouldTakeWithItIsRefusedForOurClientsAndForZus() {
        machines("aaabbb");
        long balance = net.balance(wallet);

        assertThatThrownBy(() -> net.call(wallet, ANYWHERE))
                .hasMessageContainingAll("2 of 3 slots on '", "3 failure domains", "--allow-same-machine");
        Refusals.assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> net.call(wallet, ScriptedOwner.request(net, 1 << 20)));
        Refusals.assertRefused(
                ErrorCode.TOO_FEW_BLOBBERS,
                () -> net.call(wallet, Input.NewAllocation.of(ScriptedOwner.LAYOUT, 1 << 20, List.of(), false)));

        assertThat(net.balance(wallet)).isEqualTo(balance);
        assertThat(domains(new ScriptedOwner(
                        net, wallet, Input.NewAllocation.of(new Layout(2, 2), 1 << 20, List.of(), true))))
                .containsExactly("a", "a", "b", "b");
    }

    @Test
    void ofMoreNamedBlobbersThanItNeedsThoseThatWouldCrowdAMachineArePassedOver() {
        machines("aabbcc");

        assertThat(new ScriptedOwner(net, wallet, ScriptedOwner.request(net, 1 << 20))
                        .allocation()
                        .blobberDetails())
                .extracting(Allocation.Slot::name)
                .containsExactly("blobber-1", "blobber-3", "blobber-5");
    }

    @Test
    void withAPrimaryTwoMachinesAreEnough() {
        machines("aaabbb");

        for (int i = 0; i < 5; i++) {
            List<String> domains = domains(new ScriptedOwner(net, wallet, ANYWHERE.with(true, false)));
            assertThat(domains.subList(0, 3)).filteredOn(domains.get(3)::equals).hasSize(1);
        }
    }

    @Test
    void theLocalNetworkTakesAllocationsAndSaysWhatItIs() {
        new ScriptedOwner(net, wallet, ANYWHERE).store("/file", 0, 1, 2);

        assertThat(safety().verdict().state()).isEqualTo(Overview.Verdict.State.LOCAL);
        assertThat(safety().verdict().message()).contains("1 blobber", "one machine");
        assertThat(safety().machineBands()).containsExactly(new Overview.MarginCount(0, 1));
        assertThat(net.ledger.status("").alerts()).isEmpty();
    }

    @Test
    void slotsMoveOneAtATimeAndWithoutPenaltyAsMachinesAreAdded() {
        ScriptedOwner owner = onOneMachine();
        assertThat(safety().verdict().state()).isEqualTo(Overview.Verdict.State.AT_RISK);
        assertThat(net.ledger.status("").alerts()).as("the owner asked for it").isEmpty();
        List<Wallet> spares = spares(owner);

        moveTo(spares.get(0), "b");
        moveTo(spares.get(1), "b");
        finishTheMove(owner);
        net.rounds(SPREAD_ROUNDS);
        assertThat(orders(owner)).as("a second slot on b would gain nothing").isEmpty();
        moveTo(spares.get(2), "c");
        finishTheMove(owner);
        net.rounds(SPREAD_ROUNDS);

        assertThat(domains(owner)).containsExactlyInAnyOrder("a", "b", "c");
        assertThat(orders(owner)).isEmpty();
        assertThat(safety().verdict())
                .isEqualTo(new Overview.Verdict(
                        Overview.Verdict.State.SAFE,
                        "Your data is safe: every stored object can lose 1 blobber, or 1 machine"));
        assertThat(net.ledger.nodes().nodes()).allMatch(node -> node.slashed() == 0 && node.failed() == 0);
    }

    @Test
    void aTargetThatDeclinesAMoveRests() {
        net.reopen(Map.of(Setting.OFFLINE_GRACE_ROUNDS, 3L * SPREAD_ROUNDS));
        ScriptedOwner owner = onOneMachine();
        Wallet added = spares(owner).get(0);
        moveTo(added, "b");
        net.rounds(SPREAD_ROUNDS);

        net.call(added, new Input.RepairFailed(orders(owner).get(0).id(), List.of(), true));
        net.rounds(2 * SPREAD_ROUNDS);
        assertThat(orders(owner)).isEmpty();

        net.rounds(2 * SPREAD_ROUNDS + 1);
        assertThat(orders(owner)).hasSize(1);
    }

    @Test
    void anAllocationThatTurnsOutToShareAMachineRaisesAnAlertAndNamedBlobbersKeepTheirSlots() {
        ScriptedOwner owner = new ScriptedOwner(net, wallet, ScriptedOwner.request(net, 1 << 20));

        machines("aabcde");
        net.rounds(SPREAD_ROUNDS);

        assertThat(net.ledger.status("").alerts())
                .singleElement()
                .matches(alert -> alert.kind() == Alert.Kind.SINGLE_POINT_OF_FAILURE)
                .extracting(Alert::message)
                .asString()
                .contains("2 of 3 slots on 'a'", "drain");
        assertThat(orders(owner)).isEmpty();
    }
}
