package org.shardproof.network.adoption;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Operator;
import org.shardproof.simulation.cluster.StolenKey;

/** A ledger that has nothing takes allocations over from their blobbers. */
class AdoptionTest extends StorageFixture {
    private static final Wallet SUCCESSOR = Wallet.generate(new Random(21));
    private static final PublicKey LOST_KEY = Member.LEDGER.wallet().publicKey();

    @Override
    protected Map<Setting, Long> settings() {
        return Map.of(Setting.HEALTH_WINDOW_ROUNDS, 20L);
    }

    @Test
    void writesChallengesAndRepairsResumeUnderANewKeyWithNoShardSentAgain() throws IOException {
        Path first = stored("file", SEGMENT);
        Path second = stored("other", 1000);
        owner.awaitConfirmed();
        net.ledger.execute(new Input.DrainNode(owner.slot(0).blobberId(), true));
        owner.awaitRepair(0);
        assertThat(owner.slot(0).redeemed().clientId()).isEqualTo(LOST_KEY.id());
        Allocation before = owner.allocation();
        List<TestNode> gone = List.of(owner.holder(4), owner.holder(5));
        Map<Path, Object> shards = shardsOf(before, 0, 1, 2, 3);
        gone.forEach(TestNode::crash);

        net.loseLedger(SUCCESSOR);
        net.join(allBut(gone));

        assertRefused(ErrorCode.UNAVAILABLE, "another ledger answers at this address", () -> storage.mkdir("/new"));
        net.await("the evidence", () -> !waiting().isEmpty());
        net.advance(Duration.ofMinutes(1));
        assertThat(waiting()).singleElement().asString().contains("shardproof ledger adopt " + LOST_KEY.hex());

        new Operator(net.operator).adoptFrom(LOST_KEY, false);
        awaitAdoption();
        net.await("the renewed marker", () -> owner.slot(0).redeemed() != null);

        assertThat(owner.allocation().version()).isEqualTo(before.version());
        assertThat(owner.allocation().size()).isEqualTo(before.size());
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(owner.challenge(1)).isEqualTo(Outcome.PROVED);

        net.set(Setting.OFFLINE_GRACE_ROUNDS, 1);
        owner.awaitRepair(4);
        owner.awaitRepair(5);

        assertThat(net.ledger.repairs(owner.id()))
                .extracting(repair -> repair.order().slot())
                .containsOnly(4, 5);
        assertThat(shardsOf(before, 0, 1, 2, 3)).isEqualTo(shards);

        new Operator(net.operator).fund(owner.wallet.id());
        Path third = stored("third", 1000);
        owner.awaitConfirmed();
        net.set(Setting.OFFLINE_GRACE_ROUNDS, 1000);
        owner.stopHolders(1, 2);

        assertThat(fetched("/file")).hasSameBinaryContentAs(first);
        assertThat(fetched("/other")).hasSameBinaryContentAs(second);
        assertThat(fetched("/third")).hasSameBinaryContentAs(third);
        assertThat(storage.at("1").listAll("/")).extracting(Storage.Entry::name).containsExactly("file");
        assertSound();
    }

    @Test
    void aLedgerThatKeptItsKeyAdoptsUnaskedAndALateBlobberKeepsItsSlot() throws IOException {
        AllocationId oldest = owner.id();
        storage.mkdir("/empty");
        use(net.newOwner(owner.wallet, Layout.DEFAULT, AllocationOption.PLAIN, AllocationOption.PRIMARY));
        Path file = stored("deep/er/file", SEGMENT);
        owner.awaitConfirmed();
        TestNode late = owner.holder(2);
        late.crash();
        net.skip(Duration.ofDays(29));

        net.loseLedger(Member.LEDGER.wallet());
        net.join(allBut(List.of(late)));
        net.await(
                "both allocations",
                () -> net.ledger.allocations(owner.wallet.id()).size() == 2);
        long adopted = net.operator.clock().instant().getEpochSecond();

        assertThat(net.ledger.allocations(owner.wallet.id()))
                .extracting(Allocation::id)
                .containsExactly(oldest, owner.id());
        assertThat(owner.allocation().funding().expirationDate())
                .isGreaterThan(adopted + Duration.ofDays(30).toSeconds());
        assertThat(owner.slot(2).state()).isEqualTo(SlotState.OFFLINE);

        late.reboot();
        net.join(List.of(late));
        owner.awaitConfirmed();

        assertThat(owner.slot(2).name()).isEqualTo(late.name());
        assertThat(net.ledger.repairs(owner.id())).isEmpty();
        assertThat(owner.challenge(Layout.PRIMARY)).isEqualTo(Outcome.PROVED);
        assertThat(fetched("/deep/er/file")).hasSameBinaryContentAs(file);
        assertSound();
    }

    @Test
    void tooFewBlobbersTakeTheOperatorsWordAndAStaleOneHidesNothing() throws IOException {
        use(net.newOwner(new Layout(2, 2), AllocationOption.PLAIN));
        stored("old", 1000);
        owner.awaitConfirmed();
        TestNode stale = owner.holder(0);
        List<TestNode> gone = List.of(owner.holder(2), owner.holder(3));
        stale.crash();
        stored("new", 1000);
        AllocationVersion latest = owner.allocation().version();
        gone.forEach(TestNode::crash);

        net.loseLedger(SUCCESSOR);
        stale.reboot();
        net.join(allBut(gone));
        new Operator(net.operator).adoptFrom(LOST_KEY, false);
        new Operator(net.operator).fund(owner.wallet.id());
        net.advance(Duration.ofMinutes(1));

        assertThat(waiting()).singleElement().asString().contains("2 of the 3 blobbers", "--allow-stale");
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the operator",
                () -> new Operator(net.clients(owner.wallet)).adoptFrom(LOST_KEY, true));

        new Operator(net.operator).adoptFrom(LOST_KEY, true);
        awaitAdoption();

        assertThat(owner.allocation().version()).isEqualTo(latest);
        assertThat(owner.records()).extracting(record -> record.path().text()).containsExactly("/", "/new", "/old");
    }

    @Test
    void aLiarCannotHoldItUpWithAnUnacknowledgedVersionThatItWillNotServe() throws IOException {
        use(net.newOwner(new Layout(2, 2), AllocationOption.PLAIN));
        stored("a", 1000);
        owner.awaitConfirmed();
        AllocationVersion acknowledged = owner.allocation().version();
        TestNode liar = owner.holder(0);
        IntStream.range(1, 4)
                .forEach(slot -> owner.holder(slot).worker("allocations").pause());
        Storage dying = through(net.cutWhen(after(0, "evidence")));
        assertRefused(ErrorCode.UNAVAILABLE, "has recorded the change", () -> dying.mkdir("/unacknowledged"));
        owner.clients.blobber(owner.allocation(), owner.slot(0)).updateEvidence(null);
        List<TestNode> holders = IntStream.range(0, 4).mapToObj(owner::holder).toList();

        net.loseLedger(SUCCESSOR);
        net.join(holders);
        holders.forEach(holder -> holder.worker("allocations").resume());
        liar.intercept(routes -> call -> calls(call, "evidence/objects")
                ? new Transport.Reply(200, Json.bytes(new Replies.ObjectPage(List.of(), "")))
                : routes.send(call));
        net.advance(Duration.ofSeconds(30));
        new Operator(net.operator).adoptFrom(LOST_KEY, false);
        awaitAdoption();

        assertThat(owner.allocation().version()).isEqualTo(acknowledged);
    }

    @Test
    void aProtectionItsNoticesAndTheSharesSurviveIt() throws IOException {
        use(net.newOwner(new Layout(2, 1), AllocationOption.PLAIN));
        stored("kept", 1000);
        stored("noticed", 1000);
        String shared = storage.sharing().share("/kept", Sharing.ANYONE, null);
        String revoked = storage.sharing().share("/noticed", Sharing.ANYONE, null);
        storage.sharing().revoke("/noticed", Sharing.ANYONE);
        storage.protection().setPeriod(Duration.ofDays(10));
        storage.protection().giveNotice("/noticed");
        owner.awaitConfirmed();

        replaceLedger();

        new Operator(net.operator).fund(owner.wallet.id());
        StolenKey thief = new StolenKey(owner.clients, owner.id());
        ObjectChange removal = new ObjectChange.Remove(new RemotePath("/kept"), false);
        assertRefused(ErrorCode.PROTECTED, "protect", () -> thief.record(removal));
        assertRefused(
                ErrorCode.PROTECTED, "protect", () -> owner.ledger.execute(new Input.CancelAllocation(owner.id())));
        assertRefused(ErrorCode.PROTECTED, "notice", () -> storage.remove("/noticed"));
        assertThat(net.ledger.status("").alerts()).anyMatch(alert -> alert.kind() == Alert.Kind.DELETION_NOTICE);
        assertThat(net.sdk(SUCCESSOR).openShared(shared).stat("/").size()).isEqualTo(1000);
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "revoked",
                () -> net.sdk(SUCCESSOR).openShared(revoked).stat("/"));
        net.skip(Duration.ofDays(11));
        owner.awaitConfirmed();
        storage.remove("/noticed");
        assertThat(names("/")).containsExactly("kept");
    }

    @Test
    @Tag("soak")
    void aSlotWithGapsIsMadeWholeFromItsFormerHolder() throws IOException {
        net.set(Setting.TRASH_MILLIS, 1);
        use(net.newOwner(new Layout(2, 1), AllocationOption.PLAIN));
        Path file = stored("a", 1000);
        stored("b", 1000);
        owner.awaitConfirmed();
        TestNode former = owner.holder(1);
        Path hidden = owner.shardFile("/a", 1);
        Path beside = owner.shardFile("/b", 1);
        byte[] saved = Files.readAllBytes(hidden);
        Files.delete(hidden);
        Files.delete(owner.shardFile("/a", 2));
        owner.holder(2).host(net.operator).scrubShard(owner.holder(2).hosted(), owner.id(), new RemotePath("/a"), null);
        net.await(
                "a gap",
                () -> !owner.slot(1).gaps().isEmpty()
                        && !owner.slot(1).formers().isEmpty());
        net.advance(Duration.ofSeconds(20));

        replaceLedger();
        net.await("the gap to be found again", () -> !owner.slot(1).gaps().isEmpty());

        assertThat(beside).exists();
        DurableFiles.write(hidden, saved);
        former.stop();
        former.start();
        net.await("the slot to be whole", () -> owner.slot(1).gaps().isEmpty());
        assertThat(fetched("/a")).hasSameBinaryContentAs(file);
        assertSound();
    }

    @Test
    void aHomeFollowsAnotherKeyOnlyWhenToldTo() {
        TestCli cli = newCli();

        net.loseLedger(SUCCESSOR);

        assertThat(cli.run("allocation", "list").err())
                .contains(
                        "another ledger answers at this address",
                        SUCCESSOR.publicKey().hex(),
                        "--new-ledger");
        assertThat(cli.run("connect", net.ledgerUrl).err()).contains("belongs to another ledger", "--new-ledger");
        assertThat(cli.run("connect", net.ledgerUrl, "--new-ledger", "--json")
                        .json()
                        .get("ledger_key")
                        .asText())
                .isEqualTo(SUCCESSOR.publicKey().hex());
    }

    @Test
    void aTicketAndAPhraseFindTheNewLedgerAndBlobbersThatNeverJoinedCanBeReplaced() throws IOException {
        use(net.newOwner(SMALL));
        stored("file", 1000);
        TestCli cli = newCli();
        String ticket = cli.run("share", "/file", "--to", "anyone").succeeded().out();
        AllocationId first = owner.id();
        long objects = net.ledger.status("").files();
        net.set(Setting.CANCEL_GRACE_ROUNDS, 20);
        storage.placement().recode(Layout.DEFAULT, List.of(), false, Progress.NONE);
        assertThat(net.ledger.status("").files()).isBetween(objects, 2 * objects - 1);
        assertThat(cli.run("connect", net.ledgerUrl).out()).contains("has 1 allocation;");
        net.set(Setting.TRASH_MILLIS, 1);
        net.await("the original to end", () -> owner.ledger.allocation(first).finalized());
        net.advance(Duration.ofSeconds(30));
        owner.awaitConfirmed();
        List<TestNode> gone = List.of(owner.holder(0), owner.holder(1));
        String partner = owner.slot(2).url();
        gone.forEach(TestNode::crash);
        net.loseLedger(SUCCESSOR);
        net.join(allBut(gone));

        TestCli recovered = new TestCli(directory.resolve("recovered"));
        assertThat(recovered.run("ls", "--ticket", ticket).err())
                .contains("ask for a new ticket", "shardproof connect");
        Path phrase = Files.writeString(directory.resolve("phrase"), owner.wallet.phrase());
        assertThat(recovered
                        .run("connect", partner, "--phrase", phrase)
                        .succeeded()
                        .err())
                .contains(
                        "follows another ledger",
                        "--new-ledger --ledger-key " + SUCCESSOR.publicKey().hex());
        assertThat(cli.run("connect", net.ledgerUrl, "--new-ledger").out()).contains("has yet to adopt");
        new Operator(net.operator).adoptFrom(LOST_KEY, false);
        new Operator(net.operator).fund(owner.wallet.id());
        awaitAdoption();

        assertThat(net.ledger.allocations(owner.wallet.id()))
                .extracting(Allocation::id)
                .doesNotContain(first);
        cli.run("allocation", "replace-blobber", gone.get(0).name()).succeeded();
        assertThat(cli.run("node", "drain", gone.get(1).name(), "--wait")
                        .succeeded()
                        .out())
                .contains("has been drained");
        assertThat(List.of(owner.holder(0), owner.holder(1))).doesNotContainAnyElementsOf(gone);
        cli.run("get", "--ticket", ticket, "/", directory.resolve("shared")).succeeded();
        assertThat(directory.resolve("shared")).hasSize(1000);

        assertSound();
    }

    private void replaceLedger() {
        net.loseLedger(SUCCESSOR);
        net.join(allBut(List.of()));
        new Operator(net.operator).adoptFrom(LOST_KEY, false);
        awaitAdoption();
    }

    private List<TestNode> allBut(List<TestNode> gone) {
        return Stream.of(Role.BLOBBER, Role.VALIDATOR)
                .flatMap(role -> net.nodes(role).stream())
                .filter(node -> !gone.contains(node))
                .toList();
    }

    private List<String> waiting() {
        return net.ledger.status(owner.wallet.id()).alerts().stream()
                .filter(alert -> alert.kind() == Alert.Kind.AWAITS_ADOPTION)
                .map(Alert::message)
                .toList();
    }

    /** The owner then uses the new ledger. */
    private void awaitAdoption() {
        net.await(
                "the adoption", () -> !net.ledger.allocations(owner.wallet.id()).isEmpty());
        use(new Owner(net, owner.wallet, net.sdk(owner.wallet).open(storage.id())));
        assertThat(waiting()).isEmpty();
    }

    private Map<Path, Object> shardsOf(Allocation allocation, int... slots) throws IOException {
        Map<Path, Object> written = new HashMap<>();
        for (int slot : slots) {
            try (Stream<Path> paths =
                    Files.walk(net.node(allocation.slot(slot).name()).shards(storage.id()))) {
                for (Path file : paths.filter(Files::isRegularFile).toList()) {
                    written.put(file, Files.getLastModifiedTime(file));
                }
            }
        }
        assertThat(written).isNotEmpty();
        return written;
    }

    /** Nobody was blamed, and the log replays for a stranger as for the owner. */
    private void assertSound() {
        assertThat(net.failedChallenges()).isZero();
        assertThat(net.ledger.nodes()).allMatch(node -> node.slashed() == 0);
        Stream.of(net.ledger, owner.ledger).forEach(reader -> LedgerAudit.run(reader.chain(), net.ledgerKey, null));
    }
}
