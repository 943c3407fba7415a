package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Refusals;

/** What the console is told. The allocation is 2+1. */
class OverviewTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private List<Overview.MarginCount> bands() {
        return net.ledger.overview().safety().bands();
    }

    @Test
    void filesAreCountedByTheLossesThatTheyCanStillTake() {
        owner.store("/old", 0, 1, 2);
        owner.store("/d/older", 0, 1, 2);
        assertThat(bands()).containsExactly(new Overview.MarginCount(1, 2));

        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/new", 10), 0, 1, 2));
        Stream.of(0, 1)
                .forEach(slot -> net.call(
                        owner.holder(slot),
                        owner.redemption(owner.marker(slot, owner.slot(slot).redeemed()))));
        net.rounds(SteppedLedger.SEAL_GRACE + 1);
        assertThat(bands()).containsExactly(new Overview.MarginCount(0, 1), new Overview.MarginCount(1, 2));
        assertThat(net.ledger.overview().rebuilds(0).rebuilds())
                .singleElement()
                .matches(rebuild ->
                        rebuild.bytes() == 1005 && rebuild.target().name().equals("blobber-3"));

        net.call(owner.holder(0), new Input.GoOffline());
        assertThat(bands()).containsExactly(new Overview.MarginCount(-1, 1), new Overview.MarginCount(0, 2));
        assertThat(net.ledger.status("").lost()).isEqualTo(1);
        assertThat(net.ledger.overview().entries(owner.id, "/", 0).entries())
                .containsExactly(
                        new Overview.Entry(new RemotePath("/d"), true, 1000, 0, 0),
                        new Overview.Entry(new RemotePath("/new"), false, 10, -1, -1),
                        new Overview.Entry(new RemotePath("/old"), false, 1000, 0, 0));
    }

    @Test
    void aFailedChallengeIsInTheHistoryAndOnTheRecordWithItsTickets() {
        Challenge failed = firstChallenge();
        Wallet holder = owner.holder(0);
        net.rounds(2);
        net.respond(failed, net.tickets(failed, false, true, false));

        assertThat(net.ledger.overview().audits(new NodeId(holder.id()), 3600).periods())
                .filteredOn(period -> period.failed() > 0)
                .singleElement()
                .matches(period -> period.failed() == 1 && period.passed() == 0 && period.medianMillis() == 3000);
        assertThat(net.ledger
                        .overview()
                        .audits(new NodeId(owner.holder(1).id()), 60)
                        .periods())
                .isNotEmpty()
                .allMatch(period -> period.failed() == 0);
        assertThat(net.ledger.events(new NodeId(holder.id())).events())
                .extracting(NodeEvent::challenge, NodeEvent::allocation, NodeEvent::detail, NodeEvent::slashed)
                .containsExactly(tuple(
                        failed.id(),
                        owner.id,
                        "the validators refused its proof for slot 0",
                        net.ledger.provider(new NodeId(holder.id())).slashed()));
        assertThat(net.ledger
                        .challenges(NodeId.NONE, AllocationId.NONE, failed.id(), Listing.latest(1))
                        .challenges()
                        .get(0)
                        .tickets())
                .extracting(Replies.Ticket::success)
                .containsExactly(false, true, false);
    }

    @Test
    void latenciesAndPeriodsAreTimesAndNotCountsOfRounds() {
        Challenge slow = firstChallenge();
        net.clock.advance(Duration.ofSeconds(40));
        net.respond(slow, net.tickets(slow, true, true, true));

        assertThat(net.ledger.overview().audits(NodeId.NONE, 600).periods())
                .filteredOn(period -> period.passed() > 0)
                .extracting(Overview.Period::slowestMillis)
                .containsExactly(41_000L);

        net.clock.advance(Duration.ofMinutes(11));
        net.rounds(1);
        assertThat(net.ledger.overview().audits(NodeId.NONE, 600).periods())
                .hasSize(30)
                .allMatch(period -> period.passed() == 0);
        assertThat(net.ledger.overview().audits(NodeId.NONE, 3600).periods()).anyMatch(period -> period.passed() == 1);
    }

    private Challenge firstChallenge() {
        owner.store("/a", 0, 1, 2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_DEADLINE_ROUNDS, 500L));
        return net.nextChallenge(owner.holder(0));
    }

    @Test
    void listsCanBeFilteredToWhatWentWrong() {
        Challenge passed = firstChallenge();
        net.respond(passed, net.tickets(passed, true, true, true));
        assertThat(net.ledger.overview().allocations(AllocationId.NONE, true, 0).total())
                .isZero();
        Challenge failed = net.nextChallenge(owner.holder(1));
        net.respond(failed, net.tickets(failed, false, false, false));

        assertThat(net.ledger
                        .challenges(NodeId.NONE, AllocationId.NONE, "", new Listing(true, 0, Long.MAX_VALUE, 0, 50))
                        .challenges())
                .extracting(found -> found.challenge().id())
                .containsExactly(failed.id());
        assertThat(net.ledger.overview().allocations(AllocationId.NONE, true, 0).total())
                .isEqualTo(1);
    }

    @Test
    void aDirectoryThatIsNotThereIsNotEmpty() {
        assertThat(net.ledger.overview().entries(owner.id, "/", 0).total()).isZero();
        owner.store("/d/a", 0, 1, 2);

        assertThat(net.ledger.overview().entries(owner.id, "d/", 0).total()).isEqualTo(1);
        for (String path : List.of("/e", "/d/a")) {
            Refusals.assertRefused(
                    ErrorCode.NOT_FOUND, () -> net.ledger.overview().entries(owner.id, path, 0));
        }
    }

    @Test
    void aLedgerThatMakesNoRoundsSaysSoAndTakesNoOtherKey() {
        net.clock.advance(Duration.ofMinutes(2));
        assertThat(net.ledger.status("").alerts()).extracting(Alert::kind).containsExactly(Alert.Kind.LEDGER_STALLED);
        net.rounds(1);
        assertThat(net.ledger.status("").alerts()).isEmpty();

        NodeContext own = net.ledger.context();
        NodeContext stranger = new NodeContext(
                "ledger",
                "",
                own.directory(),
                own.settings(),
                own.random(),
                NodeClients.of(
                        new NodeEndpoint.Caller(owner.wallet, net.outside, net.clock),
                        own.clients().parallel(),
                        "",
                        owner.wallet.publicKey()));
        Refusals.assertRefused(ErrorCode.INVALID_PARAMETERS, () -> new Ledger(stranger, new Governance("", Map.of())));
    }

    @Test
    void aLedgerCannotPassAnEncryptedAllocationOffAsPlain() {
        Allocation encrypted = new ScriptedOwner(
                        net, owner.wallet, ScriptedOwner.request(net, 1 << 20).with(false, true))
                .allocation();
        String json = Json.text(encrypted);

        assertThat(List.of(encrypted.isEncrypted(), owner.allocation().isEncrypted()))
                .containsExactly(true, false);
        assertThat(Json.parse(json.replace("\"request\":", "\"left_out\":"), Allocation.class)
                        .isEncrypted())
                .isTrue();
        Refusals.assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                Json.parse(json.replace("encrypted\\\":true", "encrypted\\\":false"), Allocation.class)::isEncrypted);
    }
}
