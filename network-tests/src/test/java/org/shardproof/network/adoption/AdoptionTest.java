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
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Operator;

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
