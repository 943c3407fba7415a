package org.shardproof.ledger;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Request;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.node.auth.Credentials;

/** What a stranger is shown of a history with shares, failed challenges and gaps. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PrivacyTest {
    private static final Credentials UNSIGNED = new Credentials("GET", "/", name -> "");

    private SteppedLedger net;
    private Wallet stranger;
    private ScriptedOwner owner;

    @BeforeAll
    void makeHistory(@TempDir Path directory) {
        net = new SteppedLedger(directory, 3, 10_000);
        owner = new PrivateHistory(net).make();
        stranger = net.funded(10 * Coins.CREDIT);
    }

    @AfterAll
    void close() {
        net.close();
    }

    static Viewer viewer(SteppedLedger net, Wallet sender) {
        Map<String, String> headers =
                new Request("GET", "/").signatureHeaders(sender, new NodeId(net.key.id()), net.clock.millis());
        return net.ledger.viewer(new Credentials("GET", "/", name -> headers.getOrDefault(name, "")));
    }

    private static List<AllocationId> allocationIds(SteppedLedger net) {
        return net.ledger.allocations("").allocations().stream()
                .map(Allocation::id)
                .toList();
    }

    private static List<Receipt> log(SteppedLedger net) {
        return net.ledger.chain().log().rounds(0).rounds().stream()
                .map(PublicLog.LoggedRound::transactions)
                .flatMap(List::stream)
                .toList();
    }

    static String everything(SteppedLedger net, Viewer viewer) {
        Ledger ledger = net.ledger;
        List<Object> replies = new ArrayList<>(List.of(
                ledger.chain().log(viewer).rounds(0),
                ledger.chain().log().books(0, ""),
                ledger.status(""),
                ledger.overview().allocations(AllocationId.NONE, false, 0),
                ledger.overview().rebuilds(0),
                viewer.see(ledger.allocations("")),
                viewer.see(ledger.challenges(NodeId.NONE, AllocationId.NONE, "", Listing.latest(50))),
                viewer.see(ledger.availabilities(Listing.latest(50)))));
        log(net).forEach(receipt -> replies.add(
                viewer.see(ledger.chain().progress(receipt.transaction().hash()))));
        allocationIds(net).forEach(id -> replies.add(viewer.see(ledger.repairs(id))));
        Stream.concat(net.blobbers.stream(), net.validators.stream())
                .map(node -> new NodeId(node.id()))
                .forEach(id -> replies.addAll(List.of(
                        viewer.see(ledger.events(id)),
                        viewer.see(ledger.openRepairs(id)),
                        viewer.see(ledger.openChallenges(id, 0, 50)),
                        viewer.see(ledger.openAvailability(id)))));
        return Json.text(replies);
    }

    private static List<String> secretsShown(SteppedLedger net, Viewer viewer) {
        return PrivateHistory.secrets(allocationIds(net)).stream()
                .filter(everything(net, viewer)::contains)
                .toList();
    }

    @Test
    void aStrangerIsShownNothingOfAFileOrAShareWhetherItSignsOrNot() {
        assertThat(secretsShown(net, net.ledger.viewer(UNSIGNED))).isEmpty();
        assertThat(secretsShown(net, viewer(net, stranger))).isEmpty();
        assertThat(everything(net, viewer(net, stranger))).doesNotContain("" + PrivateHistory.LARGE_SHARD);
        assertThat(secretsShown(net, viewer(net, owner.wallet)))
                .as("the owner is")
                .contains(PrivateHistory.SMALL.lookupHash(owner.id).hex(), "" + PrivateHistory.SMALL_SHARD);
    }

    /** The resource is the database that the first release made of the same history. */
    @Test
    void aStoredLogStopsLeakingAndStillReplays(@TempDir Path directory) throws IOException {
        try (SteppedLedger stored = new SteppedLedger(directory, 3, 10_000, SteppedLedger.ValidatorKeys.MIXED)) {
            stored.ledger.close();
            try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("/ledgers/0.1.0.mv.db.gz"))) {
                Files.copy(in, directory.resolve("db/ledger.mv.db"), REPLACE_EXISTING);
            }
            stored.clock.advance(Duration.ofMinutes(1));
            stored.reopen();
            Replies.Availability open = stored.ledger.availabilities(Listing.latest(50)).challenges().stream()
                    .filter(found -> found.result() == null)
                    .findFirst()
                    .orElseThrow();

            assertThat(secretsShown(stored, stored.ledger.viewer(UNSIGNED))).isEmpty();
            assertThat(new ScriptedCommittee(stored, open.challenge())
                            .attest(true)
                            .result())
                    .as("a challenge that was open at the upgrade")
                    .isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
            assertThat(secretsShown(stored, stored.ledger.viewer(UNSIGNED))).isEmpty();
            assertThat(stored.audit().firstRound()).isEqualTo(1);
            assertThat(stored.audit().lastRound()).isEqualTo(36);
        }
    }

    @Test
    void aStrangersChallengeIsRefusedAlikeWhetherItsGuessIsRightOrWrong() {
        List<Input> guesses = List.of(
                new Input.ChallengeAvailability(owner.id, PrivateHistory.SMALL.lookupHash(owner.id), 2, null),
                new Input.ChallengeAvailability(owner.id, new RemotePath("/absent").lookupHash(owner.id), 2, null),
                new Input.ChallengeAvailability(owner.id, Hash.NONE, 2, 0L),
                new Input.ChallengeAvailability(owner.id, Hash.NONE, 2, Long.MAX_VALUE));

        for (Input guess : guesses) {
            assertThatThrownBy(() -> net.call(stranger, Transaction.Draft.call(guess, AvailabilityRules.FEE)))
                    .hasMessage(
                            "the ledger: only the allocation's owner can name a file or a piece; leave both out to have them drawn");
        }
        assertRefused(ErrorCode.INVALID_OPERATION, () -> viewer(net, stranger).admitToShares(owner.id));
        viewer(net, owner.holder(0)).admitToShares(owner.id);
    }

    @Test
    void theHashOfWithheldDataConfirmsNoGuess() {
        Input guess =
                new Input.RevokeShare(owner.id, PrivateHistory.SMALL.lookupHash(owner.id), PrivateHistory.RECIPIENT);
        Transaction revocation = log(net).stream()
                .map(receipt -> net.ledger
                        .chain()
                        .confirmation(receipt.transaction().hash())
                        .txn()
                        .transaction())
                .filter(sent -> sent.transactionData().contains("revoke_share"))
                .findFirst()
                .orElseThrow();

        Transaction imitation = Transaction.call(
                stranger, net.key.id(), revocation.transactionNonce(), revocation.creationDate(), guess);

        assertThat(revocation.input()).isEqualTo(guess);
        assertThat(revocation.transactionData()).isNotEqualTo(imitation.transactionData());
    }

    @Test
    void aStrangerStillGetsCertificatesThatHold() {
        List<Certificate> certificates =
                net.ledger.viewer(UNSIGNED).see(net.ledger.availabilities(Listing.latest(50))).challenges().stream()
                        .flatMap(found -> Stream.ofNullable(found.certificate()))
                        .toList();

        assertThat(certificates).hasSize(2).allSatisfy(certificate -> certificate.check(net.key.publicKey()));
        assertThat(certificates.get(0).slashed()).as("3 whole GiB at 0.85").isEqualTo(Coins.parse("2.55"));
    }

    @Test
    void aRedactedOutputProvesNothing() {
        List<Confirmation> redacted = log(net).stream()
                .filter(receipt -> !receipt.hasWholeOutput())
                .map(receipt -> net.ledger
                        .viewer(UNSIGNED)
                        .see(net.ledger
                                .chain()
                                .confirmation(receipt.transaction().hash())))
                .toList();

        assertThat(redacted).isNotEmpty().allSatisfy(shown -> {
            Viewer sender =
                    viewer(net, net.wallet(new NodeId(shown.txn().transaction().clientId())));
            assertThat(shown.proves(shown.hash(), net.key.publicKey())).isFalse();
            assertThat(sender.see(net.ledger.chain().confirmation(shown.hash()))
                            .proves(shown.hash(), net.key.publicKey()))
                    .isTrue();
        });
    }

    @Test
    void aNodesRecordHasNoBlockAndNoRoot() {
        NodeEvent event = new NodeEvent(
                1,
                1,
                NodeEvent.Kind.FAILED_SAMPLE,
                "the first being block 77 of shard " + Hashes.sha3("root") + " in slot 1",
                AllocationId.NONE,
                "",
                0,
                new NodeEvent.Sampled(1, 77, NodeId.NONE, Finding.MISSING));

        assertThat(viewer(net, stranger).see(new Replies.Events(List.of(event))).events())
                .singleElement()
                .extracting(NodeEvent::detail, shown -> shown.sample().block())
                .containsExactly("the first being a block in slot 1", Piece.WITHHELD);
    }
}
