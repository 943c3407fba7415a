package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.core.tree.RemotePath;

/** A blobber whose ledger has been put back from a backup. */
class LedgerRestoreTest {
    private SteppedBlobber net;
    private RecordingOwner owner;

    @BeforeEach
    void store(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
        owner = new RecordingOwner(net);
        owner.put("/old");
    }

    @AfterEach
    void close() {
        net.auditAndClose();
    }

    private void reconcile() {
        for (int turn = 0; turn < 3; turn++) {
            Stream.of("allocations", "stocktake").forEach(net::step);
        }
    }

    private List<String> alerts() {
        return net.ledger.status("").alerts().stream()
                .filter(alert -> alert.kind() == Alert.Kind.LEDGER_BEHIND)
                .map(Alert::message)
                .toList();
    }

    private RecordedVersion recorded(long number) {
        return net.clients(net.wallet)
                .ledger()
                .versions(owner.id, number - 1)
                .versions()
                .get(0);
    }

    @Test
    void whatWasAcknowledgedSinceTheBackupComesBack() {
        net.backUp("ledger");
        owner.put("/new");
        owner.remove(new RemotePath("/old"));
        owner.put("/undone");
        owner.rollBack();
        owner.put("/last");
        AllocationVersion latest = owner.allocation().version();
        assertThat(owner.shard("/old")).doesNotExist();
        net.restore("ledger");

        assertThatThrownBy(owner::lock).hasMessageContaining("restored from a backup");
        assertRefused(ErrorCode.UNAVAILABLE, () -> owner.sample("/old"));
        net.step("cleanup");
        reconcile();
        owner.redeem();

        assertThat(owner.allocation().version()).isEqualTo(latest);
        assertThat(owner.allocation().slot(0).redeemed().allocationRoot()).isEqualTo(latest.root(0));
        assertThat(owner.verifiedTree()
                        .require(new RemotePath("/new"))
                        .attributes()
                        .key())
                .isEqualTo("key-of-new");
        assertThat(alerts()).isEmpty();
        assertThat(Json.text(net.ledger.chain().log().rounds(1)))
                .as("the public log")
                .doesNotContain("key-of-new");
        owner.put("/next");
        assertThat(owner.paths()).containsExactly("/last", "/new", "/next");
        owner.paths().forEach(owner::sample);
    }

    @Test
    void versionsComeBackThoughTheClockWentBackBetweenThem() {
        net.clock.advance(Duration.ofSeconds(100));
        owner.put("/ahead");
        net.backUp("ledger");
        net.clock.advance(Duration.ofSeconds(-60));
        owner.put("/new");

        net.restore("ledger");
        reconcile();

        assertThat(owner.paths()).containsExactly("/ahead", "/new", "/old");
    }

    /** Any other is adopted. */
    @Test
    void aZusAllocationMadeSinceComesBackWhenItsOwnerCanPay() {
        long balance = net.ledger.chain().account(net.owner.id()).balance();
        net.clients(net.owner).ledger().chain().execute(Transaction.Draft.transfer(net.delegate.id(), balance));
        net.backUp("ledger");
        net.call(net.delegate, new Input.Issue(net.owner.id(), balance));
        AllocationId later = net.allocate(false);
        reconcile();
        net.restore("ledger");

        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, this::reconcile);
        assertThat(alerts()).singleElement().asString().contains("made after the ledger's backup", net.owner.id());

        net.call(net.delegate, new Input.Issue(net.owner.id(), balance));
        reconcile();

        assertThat(net.ledger.allocation(later).slotOf(net.id())).isPresent();
        assertThat(alerts()).isEmpty();
    }

    @Test
    void aGapInTheVersionsRaisesAnAlertAndKeepsTheNewerShards() {
        net.backUp("ledger");
        owner.put("/new");
        net.clock.advance(Duration.ofDays(31));
        net.round();
        owner.put("/last");
        net.restore("ledger");
        reconcile();
        owner.redeem();
        net.clients(net.wallet).ledger().execute(new Input.ReportLoss(owner.id));
        net.step("cleanup");

        assertThat(net.ledger.status(net.owner.id()).alerts())
                .extracting(Alert::kind)
                .contains(Alert.Kind.LEDGER_BEHIND);
        assertThat(net.ledger.status(net.delegate.id()).alerts())
                .as("another wallet's")
                .extracting(Alert::kind)
                .doesNotContain(Alert.Kind.LEDGER_BEHIND);
        assertThat(alerts()).singleElement().asString().contains("had reached version 3", "has version 1");
        assertThat(owner.allocation().slot(0).repair())
                .as("a rebuild, which would be to the old version")
                .isNull();
        assertThat(net.ledger.sampler().draw(net.id(), 1)).isEmpty();
        assertThat(owner.allocation().restoring()).isTrue();

        assertRefused(
                ErrorCode.CONFLICT,
                () -> net.call(
                        net.owner,
                        new Input.CommitObjects(
                                owner.allocation().version().fence(net.owner), List.of(), Map.of(), List.of())));
        assertThat(List.of(owner.shard("/old"), owner.shard("/new"), owner.shard("/last")))
                .allMatch(Files::exists);

        net.cancel(owner.id);
        reconcile();
        assertThat(alerts()).isEmpty();
        assertThat(owner.shard("/new")).doesNotExist();
    }

    @Test
    void aLossThatIsReportedWhileVersionsAreAwaitedIsNoFailedChallenge() {
        net.backUp("ledger");
        net.backUp("blobber");
        owner.put("/new");
        RecordedVersion latest = recorded(2);
        net.restore("ledger");
        net.restore("blobber");
        reconcile();
        net.call(net.partner, new Input.RestoreVersions(latest, List.of()));
        assertThat(net.blobber.isExcusedFor(owner.id)).isFalse();

        net.call(net.wallet, new Input.ReportLoss(owner.id));

        assertThat(owner.allocation().slot(0).repair()).isNull();
        assertThat(net.blobber.isExcusedFor(owner.id)).isTrue();
    }

    @Test
    void theLedgerTakesBackOnlyWhatItSigned() {
        RecordedVersion first = recorded(0);
        net.backUp("ledger");
        owner.put("/new");
        RecordedVersion real = recorded(2);
        assertThat(net.clients(net.delegate).ledger().versions(owner.id, -1).versions())
                .as("for a stranger")
                .isEmpty();
        net.restore("ledger");

        RecordedVersion forged = new RecordedVersion(
                real.version(),
                real.ownerId(),
                real.dated(),
                null,
                false,
                real.changes(),
                real.fileIdMeta(),
                net.wallet.sign(real.digest()));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE, () -> net.call(net.wallet, new Input.RestoreVersions(forged, List.of())));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> net.call(net.wallet, new Input.RestoreVersions(real, List.of(forged))));
        assertRefused(
                ErrorCode.FILE_META_ROOT_MISMATCH,
                () -> net.call(net.wallet, new Input.RestoreVersions(real, List.of(real.withoutChanges()))));
        assertRefused(ErrorCode.CONFLICT, () -> net.call(net.wallet, new Input.RestoreAllocation(first)));
        assertThat(owner.paths()).containsExactly("/old");
        assertThat(alerts()).isEmpty();
    }

    @Test
    void aHistoryThatTheOwnerHasWrittenPastHoldsUpNothing() {
        net.backUp("ledger");
        owner.put("/new");
        owner.put("/last");
        RecordedVersion abandoned = recorded(3);
        net.restore("ledger");
        net.call(
                net.owner,
                new Input.CommitObjects(owner.allocation().version().fence(net.owner), List.of(), Map.of(), List.of()));

        net.call(net.wallet, new Input.RestoreVersions(abandoned, List.of(abandoned)));
        reconcile();
        assertThat(owner.allocation().version().number()).isEqualTo(2);
        assertThat(alerts()).isEmpty();
        assertThatNoException().isThrownBy(owner::lock);
    }

    @Test
    void aRepairSinceIsDoneAgainThoughItsOrderIsStillOpen() {
        net.clients(net.wallet).ledger().execute(new Input.ReportLoss(owner.id));
        net.backUp("ledger");
        owner.rebuild();
        net.restore("ledger");

        owner.rebuild();
        assertThat(net.jobs.started).hasSize(2);
        assertThat(owner.allocation().slot(0).repair()).isNull();
    }

    @Test
    void aSlotThatMovedHereSinceIsKeptUntilItsHolderHasItAgain() {
        Wallet former = Wallet.generate(new Random(1));
        net.call(net.delegate, new Input.AdmitNode(new NodeId(former.id()), Role.BLOBBER));
        net.call(
                former,
                new Input.AddBlobber(
                        "former", NodeSettings.initial("http://former.invalid", "", net.delegate.id(), 1L << 30)));
        net.call(net.owner, new Input.StakePoolLock(3, new NodeId(former.id())), 100 * Coins.CREDIT);
        net.call(net.delegate, new Input.DrainNode(net.id(), true));
        rebuildBy(former);
        net.call(net.delegate, new Input.DrainNode(net.id(), false));
        pass(former);
        net.backUp("ledger");
        net.call(net.delegate, new Input.DrainNode(new NodeId(former.id()), true));
        owner.rebuild();
        net.restore("ledger");

        assertThat(owner.allocation())
                .matches(restored ->
                        restored.isHealthy() && restored.slotOf(net.id()).isEmpty());
        reconcile();
        assertThat(owner.shard("/old")).exists();

        net.call(former, new Input.ReportLoss(owner.id));
        rebuildBy(former);
        pass(former);
        reconcile();
        net.clock.advance(Duration.ofDays(7));
        net.step("allocations");
        assertThat(owner.shard("/old")).doesNotExist();
    }

    private void rebuildBy(Wallet target) {
        AllocationVersion version = owner.allocation().version();
        String order = owner.allocation()
                .repairBy(new NodeId(target.id()))
                .orElseThrow()
                .id();
        WriteMarker marker = Json.parse(
                net.call(target, new Input.RepairMarker(order, version.tree(0), version.seal(0), List.of())),
                WriteMarker.class);
        net.call(target, new Input.CommitConnection(marker, new byte[0], version.seal(0), Hash.NONE));
    }

    /** A rebuilt slot is whole only when it has passed a challenge, for which it takes three validators. */
    private void pass(Wallet holder) {
        List<Wallet> validators = Stream.of(2, 3, 4)
                .map(seed -> Wallet.generate(new Random(seed)))
                .toList();
        for (Wallet validator : validators) {
            if (net.ledger.nodes().nodes().stream().noneMatch(node -> node.id().equals(new NodeId(validator.id())))) {
                net.call(net.delegate, new Input.AdmitNode(new NodeId(validator.id()), Role.VALIDATOR));
                net.call(
                        validator,
                        new Input.AddValidator(
                                "",
                                null,
                                NodeSettings.initial(
                                        "http://v" + validators.indexOf(validator) + ".invalid",
                                        "",
                                        net.delegate.id(),
                                        null)));
                net.call(
                        net.owner,
                        new Input.StakePoolLock(Role.VALIDATOR.providerType(), new NodeId(validator.id())),
                        100 * Coins.CREDIT);
            }
        }
        Challenge challenge = net.ledger
                .openChallenges(new NodeId(holder.id()), 0, 1)
                .challenges()
                .get(0);
        net.call(
                holder,
                new Input.ChallengeResponse(
                        challenge.id(),
                        validators.stream()
                                .map(validator -> ValidationTicket.issue(
                                        challenge, new Verdict(Verdict.Code.SUCCESS, ""), 1, validator))
                                .toList(),
                        false));
    }

    @Test
    void aLeaseThatWasExtendedSinceKeepsItsDataThoughTheLedgerEndsIt() {
        net.call(net.owner, new Input.UpdateAllocation(owner.id, null, 0, false));
        net.backUp("ledger");
        net.call(
                net.owner,
                new Input.UpdateAllocation(owner.id, null, Duration.ofDays(60).toSeconds(), null));
        net.step("allocations");
        net.restore("ledger");
        net.clock.advance(Duration.ofDays(31));
        while (!owner.allocation().finalized()) {
            net.round();
        }
        reconcile();
        assertThat(owner.shard("/old")).exists();

        net.clock.advance(Duration.ofDays(90));
        reconcile();
        assertThat(owner.shard("/old")).as("in the trash").exists();
        net.clock.advance(Duration.ofDays(7));
        reconcile();
        assertThat(owner.shard("/old")).doesNotExist();
    }

    @Test
    void aBlobberThatTheLedgerHasForgottenRegistersAgain() {
        net.restore("ledger");
        net.clock.advance(Duration.ofMinutes(1));
        net.round();
        net.step("health");
        net.round();

        assertThat(net.ledger.provider(net.id()).url()).isEqualTo("http://blobber.invalid");
        net.step("allocations");
        assertThat(owner.shard("/old")).exists();
    }
}
