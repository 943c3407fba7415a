package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.MerklePath;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Challenge;

/** A real ledger's log, and what becomes of it in the hands of an operator who cheats. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AuditTest {
    private SteppedLedger net;
    private Wallet payer;
    private Hash transfer;
    private Hash answer;
    private Payout payout;

    @BeforeAll
    void makeHistory(@TempDir Path directory) {
        net = new SteppedLedger(directory, 3, 1, SteppedLedger.ValidatorKeys.MIXED);
        net.reopen(Map.of(Setting.CHECKPOINT_ROUNDS, 5L));
        ScriptedOwner owner = new ScriptedOwner(net, 1L << 32);
        owner.storeSized("/a", 1L << 30, 0, 1, 2);
        payer = net.funded(1000);
        transfer = net.submit(payer, Transaction.Draft.transfer(owner.wallet.id(), 77));
        // More accounts than a page of the books holds.
        for (int i = 0; i < 110; i++) {
            net.submit(net.operator, new Input.Issue(Hashes.sha3("wallet " + i).hex(), 1));
            net.rounds(i % 10 / 9);
        }
        Challenge challenge = net.nextChallenge(owner.holder(0));
        answer = net.submit(
                owner.holder(0),
                new Input.ChallengeResponse(challenge.id(), net.tickets(challenge, true, true), false));
        net.rounds(6);
        payout = Json.parse(net.ledger.chain().confirmation(answer).outputOrThrow(), Outputs.Settled.class)
                .payout();
    }

    @AfterAll
    void close() {
        net.close();
    }

    private LedgerAudit.Report audit(
            UnaryOperator<List<PublicLog.LoggedRound>> rounds, UnaryOperator<String> books, LedgerAudit.Anchor anchor) {
        PublicLog real = net.ledger.chain().log();
        List<PublicLog.LoggedRound> shown = rounds.apply(real.rounds(1).rounds());
        PublicLog log = new PublicLog() {
            @Override
            public Page rounds(long from) {
                return new Page(shown.stream()
                        .filter(round -> round.header().round() >= from)
                        .limit(4)
                        .toList());
            }

            @Override
            public BookPage books(long checkpoint, String after) {
                return Json.parse(books.apply(Json.text(real.books(checkpoint, after))), BookPage.class);
            }
        };
        return LedgerAudit.run(log, net.key.publicKey(), anchor);
    }

    private void assertFound(
            UnaryOperator<List<PublicLog.LoggedRound>> rounds, UnaryOperator<String> books, String... words) {
        assertThatThrownBy(() -> audit(rounds, books, null))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContainingAll(words);
    }

    private static UnaryOperator<List<PublicLog.LoggedRound>> replacing(String text, String with) {
        return rounds -> {
            String json = Json.text(new PublicLog.Page(rounds));
            assertThat(json).contains(text);
            return Json.parse(json.replace(text, with), PublicLog.Page.class).rounds();
        };
    }

    /** Makes every root, link and header signature fit the changed log. */
    private UnaryOperator<List<PublicLog.LoggedRound>> signedAnew(UnaryOperator<List<PublicLog.LoggedRound>> change) {
        return rounds -> {
            List<PublicLog.LoggedRound> forged = new ArrayList<>();
            Hash previous = Hash.NONE;
            for (PublicLog.LoggedRound round : change.apply(rounds)) {
                RoundHeader old = round.header();
                List<Receipt> receipts = round.transactions();
                RoundHeader header = new RoundHeader(
                                old.minerId(),
                                previous,
                                old.creationDate(),
                                old.round(),
                                old.roundRandomSeed(),
                                receipts.size(),
                                MerklePath.root(receipts.stream()
                                        .map(receipt -> receipt.transaction().hash())
                                        .toList()),
                                MerklePath.root(receipts.stream()
                                        .map(Receipt::txnOutputHash)
                                        .toList()),
                                "")
                        .signedBy(net.key);
                previous = header.digest();
                forged.add(new PublicLog.LoggedRound(previous, header, receipts));
            }
            return forged;
        };
    }

    private static UnaryOperator<List<PublicLog.LoggedRound>> inPlaceOf(
            Hash hash, Function<Receipt, Stream<Receipt>> change) {
        return rounds -> rounds.stream()
                .map(round -> new PublicLog.LoggedRound(
                        round.hash(),
                        round.header(),
                        round.transactions().stream()
                                .flatMap(receipt -> receipt.transaction().hash().equals(hash)
                                        ? change.apply(receipt)
                                        : Stream.of(receipt))
                                .toList()))
                .toList();
    }

    private String roundOf(Hash hash) {
        return "round " + net.ledger.chain().confirmation(hash).header().round() + ":";
    }

    @Test
    void anHonestLogReplaysFromItsStartOrFromAnyCheckpoint() {
        LedgerAudit.Report whole = audit(rounds -> rounds, books -> books, null);
        LedgerAudit.Report late = audit(
                rounds -> rounds.subList(19, rounds.size()),
                books -> books,
                new LedgerAudit.Anchor(whole.lastRound(), whole.lastHash()));

        assertThat(whole)
                .extracting(
                        LedgerAudit.Report::firstRound, LedgerAudit.Report::lastRound, LedgerAudit.Report::checkpoints)
                .containsExactly(1L, net.height(), net.height() / 5);
        assertThat(whole.entries()).isGreaterThan(BookPage.LINES);
        assertThat(late)
                .extracting(LedgerAudit.Report::firstRound, LedgerAudit.Report::issued)
                .containsExactly(20L, whole.issued());
    }

    @Test
    void aReplayThatPruningOvertakesStartsAgain() {
        PublicLog real = net.ledger.chain().log();
        AtomicInteger pages = new AtomicInteger();
        PublicLog pruned = new PublicLog() {
            @Override
            public Page rounds(long from) {
                if (pages.incrementAndGet() == 1) {
                    return new Page(real.rounds(1).rounds().subList(0, 3));
                }
                ShardproofException.require(from == 0 || from >= 20, ErrorCode.NOT_FOUND, "no longer kept");
                return real.rounds(Math.max(20, from));
            }

            @Override
            public BookPage books(long checkpoint, String after) {
                return real.books(checkpoint, after);
            }
        };

        LedgerAudit.Report report = LedgerAudit.run(pruned, net.key.publicKey(), null);

        assertThat(report)
                .extracting(LedgerAudit.Report::firstRound, LedgerAudit.Report::lastRound)
                .containsExactly(20L, net.height());
    }

    @Test
    void anAlteredRoundIsFound() {
        RoundHeader header = net.ledger.chain().confirmation(transfer).header();

        assertFound(
                replacing(Long.toString(header.roundRandomSeed()), "1"),
                books -> books,
                roundOf(transfer),
                "not signed by the ledger");
        assertFound(
                replacing(header.signature(), payer.sign(header.digest())),
                books -> books,
                roundOf(transfer),
                "not signed by the ledger");
        assertFound(
                inPlaceOf(transfer, receipt -> Stream.empty()),
                books -> books,
                roundOf(transfer),
                "its transactions are not");
        assertFound(replacing("proved", "wrong"), books -> books, roundOf(answer), "its outputs are not");
        assertFound(
                rounds -> rounds.stream()
                        .filter(round -> round.header().round() != 7)
                        .toList(),
                books -> books,
                "round 7: it is missing");
        assertFound(rounds -> rounds.subList(0, 10), books -> books, "round 11: it is missing");
        assertFound(rounds -> rounds.subList(10, rounds.size()), books -> books, "starts without a checkpoint");
    }

    @Test
    void theLedgersKeyCannotForgeRepeatOrMispayATransaction() {
        assertFound(
                signedAnew(replacing("\"transaction_value\":77,", "\"transaction_value\":900,")),
                books -> books,
                transfer.hex(),
                "not signed by its sender");
        assertFound(
                signedAnew(inPlaceOf(transfer, receipt -> Stream.of(receipt, receipt))),
                books -> books,
                transfer.hex(),
                "nonce is out of turn");
        assertFound(
                signedAnew(replacing("blobber\\\":" + payout.blobber() + ",", "blobber\\\":1,")),
                books -> books,
                answer.hex(),
                "not what the tickets give");
        assertFound(
                inPlaceOf(
                        transfer,
                        receipt -> Stream.of(
                                new Receipt(receipt.transaction(), Hash.NONE, Confirmation.FAILED, "", null))),
                books -> books,
                transfer.hex(),
                "status");
        assertFound(
                inPlaceOf(
                        transfer,
                        receipt -> Stream.of(new Receipt(
                                receipt.transaction().withoutData(),
                                Hashes.sha3(receipt.transaction().transactionData()),
                                Confirmation.SUCCESS,
                                "",
                                null))),
                books -> books,
                transfer.hex(),
                "a payment cannot be withheld");
    }

    @Test
    void aWrongBalanceIsFoundAndNamed() {
        UnaryOperator<String> richer = books -> books.replace("\\\"balance\\\":923,", "\\\"balance\\\":924,");

        assertFound(rounds -> rounds, richer, "account " + payer.id(), "balance is 924, and the log gives 923");
        assertFound(
                rounds -> rounds.subList(19, rounds.size()),
                richer,
                "round 20:",
                "the checkpoint does not match the books");
        assertFound(
                rounds -> rounds,
                books -> books.replaceFirst("\\{\"key\":\"w" + payer.id() + ".*?}\"},", ""),
                "lack account " + payer.id());
    }

    @Test
    void anotherHistoryThanTheOneSeenBeforeIsFound() {
        assertThatThrownBy(
                        () -> audit(rounds -> rounds, books -> books, new LedgerAudit.Anchor(9, Hashes.sha3("other"))))
                .hasMessage("round 9: it is not the round that was seen earlier");
        assertThatThrownBy(() ->
                        audit(rounds -> rounds, books -> books, new LedgerAudit.Anchor(999, Hashes.sha3("other"))))
                .hasMessageContaining("ends before round 999");
    }

    @Test
    void retentionBoundsTheLogAndWhatIsLeftStillReplays(@TempDir Path directory) {
        try (SteppedLedger pruned = new SteppedLedger(directory, 3, 1)) {
            pruned.reopen(Map.of(Setting.CHECKPOINT_ROUNDS, 10L, Setting.RETENTION_ROUNDS, 20L));
            Wallet wallet = pruned.funded(10);
            Transaction early = Transaction.Draft.transfer(pruned.operator.id(), 1)
                    .signedBy(wallet, "", 1, pruned.clock.instant().getEpochSecond());
            pruned.ledger.accept(early);
            new ScriptedOwner(pruned).store("/a", 0, 1, 2);

            while (pruned.height() < 75) {
                pruned.rounds(1);
                LedgerAudit.Report report = pruned.audit();
                assertThat(report.lastRound() - report.firstRound()).isBetween(Math.min(20, pruned.height() - 1), 29L);
            }

            assertRefused(ErrorCode.NOT_FOUND, () -> pruned.ledger.chain().log().rounds(49));
            assertRefused(ErrorCode.NOT_FOUND, () -> pruned.ledger.chain().log().books(40, ""));
            assertRefused(ErrorCode.NOT_FOUND, () -> pruned.ledger.chain().confirmation(early.hash()));
            assertRefused(ErrorCode.INVALID_NONCE, () -> pruned.ledger.accept(early));
            assertThat(pruned.ledger
                            .challenges(NodeId.NONE, AllocationId.NONE, "", Listing.latest(50))
                            .challenges())
                    .hasSize(26 + SteppedLedger.DEADLINE);
        }
    }
}
