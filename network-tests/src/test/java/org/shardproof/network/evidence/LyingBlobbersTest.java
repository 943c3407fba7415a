package org.shardproof.network.evidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.objects.Voucher;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.ledger.Ledger;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.cluster.Operator;
import org.shardproof.testing.CommandResult;

/** With 4+2, two blobbers may lie to a reader that has no ledger. */
class LyingBlobbersTest extends EvidenceFixture {
    private List<TestNode> holders;
    private TestCli cli;

    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @BeforeEach
    void store() {
        put("/a", "first");
        holders = holders();
        cli = newCli();
    }

    @Test
    void theyCannotHideAWriteThatAnotherHasMissed() throws IOException {
        holders.subList(0, 2).forEach(this::freezeForReaders);
        holders.get(2).crash();
        put("/a", "second");
        put("/b", "new");
        net.ledgerNode().crash();
        holders.get(2).reboot();

        assertThat(text(cli, "/a")).isEqualTo("second");

        holders.subList(3, 6).forEach(TestNode::crash);
        TestCli other = recovered(holders.get(0).url());
        other.run("ls").assertOneLineFailure("cannot be sure", "only 3 of its 6 blobbers", "--allow-stale");
        CommandResult stale = other.run("ls", "--allow-stale", "--json");
        assertThat(stale.json().findValuesAsText("name")).containsExactly("a");
        assertThat(stale.err()).contains("may not be the latest");
    }

    @Test
    void theyCannotBringBackWhatWasRolledBack() throws IOException {
        put("/a", "undone");
        holders.subList(0, 2).forEach(this::freezeForReaders);
        storage.rollback();
        net.ledgerNode().crash();
        holders.subList(4, 6).forEach(TestNode::crash);

        assertThat(text(cli, "/a")).isEqualTo("first");
    }

    @Test
    void aHomeNeverTakesLessThanItHasSeen() {
        holders.forEach(this::freezeForReaders);
        cli.run("mkdir", "/new").succeeded();
        net.ledgerNode().crash();

        cli.run("ls").assertOneLineFailure("has seen a later version");
    }

    @Test
    void alteredRecordsAndAVersionThatNoLedgerRecordedArePassedOver() {
        put("/b", "new");
        AllocationEvidence real = kept(holders.get(0)).evidence();
        RecordedVersion unrecorded = RecordedVersion.current(
                real.version().version().restoring(owner.allocation().previousVersion(), owner.wallet),
                owner.wallet.id(),
                real.version().dated(),
                holders.get(0).wallet());
        answer(
                holders.get(0),
                "evidence/" + storage.id(),
                new BlobberReplies.Kept(real.withVersion(unrecorded), null, null));
        holders.subList(1, 5).forEach(liar -> answer(liar, "evidence/objects", new Replies.ObjectPage(List.of(), "")));
        net.ledgerNode().crash();

        assertThat(cli.run("ls", "--json").json().findValuesAsText("name")).containsExactly("a", "b");
    }

    @Test
    void aLiarCannotBlockReadsWithAnUnacknowledgedVersionThatItWillNotServe() {
        holders.subList(1, 6).forEach(holder -> holder.worker("allocations").pause());
        Storage dying = through(net.cutWhen(after(0, "evidence")));
        assertRefused(ErrorCode.UNAVAILABLE, "has recorded the change", () -> dying.mkdir("/unacknowledged"));
        net.await(
                "one blobber to fetch it",
                () -> kept(holders.get(0)).evidence().version().number() == 2);
        answer(holders.get(0), "evidence/objects", new Replies.ObjectPage(List.of(), ""));
        net.ledgerNode().crash();

        assertThat(cli.run("ls", "--json").json().findValuesAsText("name")).containsExactly("a");
    }

    @Test
    void theFirstBlobberCannotInventItsFellowsOrItsLedger() throws IOException {
        TestNode liar = holders.get(0);
        AllocationEvidence real = kept(liar).evidence();
        Roster roster = real.roster();
        PieceChallenge.Party itself = roster.blobbers().get(0);
        Roster invented = new Roster(
                        roster.allocationId(),
                        roster.version() + 1,
                        roster.dated(),
                        List.of(liar.url()),
                        roster.terms(),
                        IntStream.range(0, 6)
                                .mapToObj(slot -> new Roster.Holder(slot, itself, 0, List.of()))
                                .toList(),
                        "")
                .signedBy(liar.wallet());
        String key = liar.wallet().publicKey().hex();
        Endorsement forged =
                Endorsement.of(real.version().version(), liar.wallet().publicKey(), "", liar.wallet());
        answer(
                liar,
                "rosters",
                new BlobberReplies.Rosters(
                        List.of(
                                new AllocationEvidence(real.request(), key, invented, null, null),
                                new AllocationEvidence(real.request(), key, invented, null, forged),
                                new AllocationEvidence(real.request(), real.ledgerKey(), invented, null, null)),
                        List.of(liar.url()),
                        key,
                        List.of()));
        net.ledgerNode().crash();

        connect(emptyHome(), liar.url()).assertOneLineFailure("has not signed for");
        assertThat(connect(emptyHome(), holders.get(1).url()).succeeded().out()).contains(net.ledgerKey.hex());
    }

    @Test
    void aBlobberCannotPoseAsTheLedger() throws IOException {
        TestNode liar = holders.get(0);
        String posing = "http://" + liar.name();
        for (PublicKey key : List.of(liar.wallet().publicKey(), net.ledgerKey)) {
            Map<String, Object> network = Map.of("miners", List.of(posing), "ledger_key", key.hex());
            Map<String, Object> lies = Map.of(
                    "/network", network,
                    "/balance", net.ledger.chain().account(owner.wallet.id()),
                    "/allocations",
                            net.ledgerNode().call(Ledger.class, ledger -> ledger.allocations(owner.wallet.id())));
            liar.intercept(routes -> call -> {
                Object lie = lies.get(call.uri().getPath().replaceFirst(".*/", "/"));
                return lie == null ? routes.send(call) : new Transport.Reply(200, Json.bytes(lie));
            });
            TestCli home = emptyHome();

            assertThat(connect(home, posing).err())
                    .contains(key.equals(net.ledgerKey) ? "is a blobber's" : "too few blobbers show");
            assertThat(home.home().resolve("ledger.json")).doesNotExist();
        }
    }

    /** A liar can say of any allocation of 0.1.0, or any adopted one, that its owner has not written since. */
    @Test
    void withoutAnEndorsementItTakesTheWordOfBlobbersThatTheOwnerWroteTo() throws IOException {
        owner.awaitConfirmed();
        PublicKey lost = net.ledgerKey;
        net.loseLedger(Wallet.generate(new Random(21)));
        net.join(holders);
        new Operator(net.operator).adoptFrom(lost, false);
        net.await(
                "the adoption",
                () -> holders.stream()
                        .allMatch(holder -> kept(holder).evidence().ledger().equals(net.ledgerKey)
                                && kept(holder).evidence().version() != null));
        recovered(net.ledgerUrl);
        net.ledgerNode().crash();
        holders.subList(4, 6).forEach(TestNode::crash);
        assertThat(text(recovered(holders.get(0).url()), "/a")).isEqualTo("first");

        // Two liars vouch for a key of their own, and answer for the honest ones with what those have signed.
        TestNode liar = holders.get(0);
        AllocationEvidence real = kept(liar).evidence();
        AllocationEvidence invented = new AllocationEvidence(
                real.request(), liar.wallet().publicKey().hex(), real.roster().signedBy(liar.wallet()), null, null);
        for (int slot = 0; slot < 4; slot++) {
            TestNode holder = holders.get(slot);
            Wallet signer = slot < 2 ? holder.wallet() : liar.wallet();
            BlobberReplies.Kept forged = new BlobberReplies.Kept(
                    invented, kept(holder).marker(), Voucher.of(owner.id(), invented.ledgerKey(), signer));
            BlobberReplies.Rosters rosters =
                    new BlobberReplies.Rosters(List.of(invented), List.of(liar.url()), invented.ledgerKey(), List.of());
            holder.intercept(routes -> call -> calls(call, "rosters") || calls(call, "evidence")
                    ? new Transport.Reply(200, Json.bytes(calls(call, "rosters") ? rosters : forged))
                    : routes.send(call));
        }

        connect(emptyHome(), liar.url()).assertOneLineFailure("too few other blobbers vouch", "--ledger-key");
        assertThat(connect(emptyHome(), liar.url(), "--allow-stale").succeeded().err())
                .contains("only this blobber's word");
    }

    @Test
    void aBlobberTakesAnEndorsementOnlyOfItsOwnLedger() {
        Endorsement other = Endorsement.of(owner.allocation().version(), owner.wallet.publicKey(), "", owner.wallet);

        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "this blobber's ledger",
                () -> client(holders.get(0)).updateEvidence(other));
        assertThat(owner.clients
                        .rosters(holders.get(0).url(), owner.wallet.id())
                        .allocations())
                .as("what anybody is shown")
                .singleElement()
                .matches(shown -> shown.version() == null && shown.isEndorsed());
    }

    /** It goes on taking writes, but shows readers the version that it has now. */
    private void freezeForReaders(TestNode holder) {
        answer(holder, "evidence/" + storage.id(), kept(holder));
    }

    private BlobberReplies.Kept kept(TestNode holder) {
        return client(holder).evidence();
    }

    private BlobberClient client(TestNode holder) {
        return owner.clients.blobber(owner.id(), new PieceChallenge.Party(holder.id(), holder.name(), holder.url()));
    }

    private static void answer(TestNode liar, String route, Object reply) {
        liar.intercept(routes -> exchange -> exchange.method().equals("GET") && calls(exchange, route)
                ? new Transport.Reply(200, Json.bytes(reply))
                : routes.send(exchange));
    }
}
