package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;

/** Who can register, and which blobbers an allocation gets. */
class NodesTest {
    private SteppedLedger net;
    private Wallet owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 6, 10_000);
        owner = net.funded(1000 * Coins.CREDIT);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private static Input.NewAllocation request(int slots) {
        return Input.NewAllocation.of(new Layout(slots - 1, 1), 1 << 30, List.of(), true);
    }

    private List<Integer> chosen(Input.NewAllocation request) {
        return Json.parse(net.call(owner, request), Allocation.class).blobberDetails().stream()
                .map(slot -> net.blobbers.indexOf(net.wallet(slot.blobberId())))
                .toList();
    }

    private void set(int blobber, String settings) {
        net.set(net.blobbers.get(blobber), settings);
    }

    @Test
    void onlyTheOperatorAdmitsAndOnlyInOneRole() {
        Wallet newcomer = net.funded(1);
        Input asValidator = net.validator("new", "http://127.0.0.1/new");
        assertRefused(ErrorCode.NOT_ADMITTED, () -> net.submit(newcomer, asValidator));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                () -> net.call(newcomer, new Input.AdmitNode(new NodeId(newcomer.id()), Role.VALIDATOR)));

        net.call(net.operator, new Input.AdmitNode(new NodeId(newcomer.id()), Role.BLOBBER));
        assertRefused(ErrorCode.NOT_ADMITTED, () -> net.submit(newcomer, asValidator));
        net.call(newcomer, net.blobber("", "http://127.0.0.1/new"));

        assertThat(net.ledger.provider(new NodeId(newcomer.id())).name())
                .isEqualTo(newcomer.id().substring(0, 12));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> net.call(net.operator, new Input.AdmitNode(new NodeId(newcomer.id()), Role.VALIDATOR)));
    }

    @Test
    void openAdmissionLetsInAllButTheExpelled() {
        Wallet newcomer = Wallet.generate(net.random);
        Wallet expelled = Wallet.generate(net.random);
        net.reopen(Map.of(Setting.OPEN_ADMISSION, 1L));
        net.call(net.operator, new Input.AdmitNode(new NodeId(expelled.id()), null));

        net.call(newcomer, net.validator("new", "http://127.0.0.1/new"));

        assertThat(net.ledger.provider(new NodeId(newcomer.id())).admitted()).isTrue();
        assertRefused(ErrorCode.NOT_ADMITTED, () -> net.submit(expelled, net.validator("old", "http://127.0.0.1/old")));
    }

    @Test
    void theCheapestAreChosenAndThenTheEmptiest() {
        set(1, "{'terms': {'write_price': 5000000000}}");
        set(4, "{'terms': {'write_price': 5000000000}}");
        set(0, "{'terms': {'write_price': 20000000000}}");
        set(2, "{'capacity': 1099511627776}");
        set(3, "{'capacity': 2199023255552}");

        assertThat(chosen(request(2))).containsExactly(1, 4);
        assertThat(chosen(request(4))).containsExactly(1, 3, 4, 5);
    }

    @Test
    void slotsAreSpreadOverFailureDomainsBeforePriceCounts() {
        set(4, "{'failure_domain': 'annex', 'terms': {'write_price': 20000000000}}");
        set(5, "{'url': 'https://other.invalid/b', 'terms': {'write_price': 30000000000}}");

        assertThat(chosen(request(3))).contains(4, 5);
        assertRefused(ErrorCode.INVALID_OPERATION, () -> set(4, "{'url': 'https://other.invalid/b'}"));
        assertThat(net.ledger
                        .allocations(owner.id())
                        .allocations()
                        .get(0)
                        .blobberDetails()
                        .get(2)
                        .url())
                .isEqualTo("https://other.invalid/b");
    }

    @Test
    void aBlobberThatFailsChallengesComesLastHoweverCheap() {
        set(0, "{'terms': {'write_price': 10000000}}");
        ScriptedOwner other = new ScriptedOwner(net);
        other.store("/a", 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_DEADLINE_ROUNDS, 1000L));
        Challenge challenge = net.nextChallenge(net.blobbers.get(0));
        net.respond(challenge, net.tickets(challenge, false, false));

        assertThat(chosen(request(5))).containsExactly(1, 2, 3, 4, 5);
    }

    @Test
    void aRefusalSaysWhatIsWrongWithEachBlobber() {
        set(0, "{'not_available': true}");
        set(1, "{'capacity': 1048576}");
        set(2, "{'terms': {'read_price': 1}}");
        net.call(
                net.operator,
                new Input.StakePoolUnlock(3, new NodeId(net.blobbers.get(3).id())));
        net.call(
                net.operator, new Input.AdmitNode(new NodeId(net.blobbers.get(4).id()), null));
        net.call(net.blobbers.get(5), new Input.GoOffline());

        assertThatThrownBy(() -> chosen(request(2).within(new PriceRange(0, 0), null)))
                .hasMessage(
                        "the ledger: 1+1 needs 2 blobbers, and 0 can take it; 1 expelled; 1 marked not available; 1 offline;"
                                + " 1 priced out of range; 1 without enough free capacity; 1 without enough stake");
    }

    @Test
    void aRepairGoesToABlobberWithRoomInAnotherDomain() {
        ScriptedOwner other = new ScriptedOwner(net, 1 << 30);
        set(3, "{'failure_domain': 'annex', 'capacity': 1048576}");
        set(4, "{'failure_domain': 'annex', 'terms': {'write_price': 20000000000}}");

        net.call(other.holder(0), new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);

        assertThat(other.slot(0).repair().targetId().hex())
                .isEqualTo(net.blobbers.get(4).id());
    }
}
