package org.shardproof.core.audit;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.books.Endings;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;

/** Posts one logged transaction as the ledger must have, after checking the evidence for what the ledger decided. */
final class TransactionReplay {
    private final Books books;
    private final RoundHeader header;
    private final PublicKey ledgerKey;
    private final Earnings earnings;
    private final Set<AllocationId> encrypted;
    private final String readerId;

    /** {@code encrypted} collects the ids of the encrypted allocations that the audit has seen made. */
    TransactionReplay(
            Books books, RoundHeader header, PublicKey ledgerKey, Set<AllocationId> encrypted, String readerId) {
        this.encrypted = encrypted;
        this.readerId = readerId;
        this.books = books;
        this.header = header;
        this.ledgerKey = ledgerKey;
        this.earnings = new Earnings(books);
    }

    void post(Receipt receipt) {
        Transaction transaction = receipt.transaction();
        expect(receipt.isAuthentic(), "it is not signed by its sender");
        expect(receipt.hasStatusOfOutput(), "its status does not fit its output");
        expect(transaction.isFor(header.minerId()), "it is for another ledger");
        transaction.checkType();
        expect(
                transaction.transactionNonce()
                        == books.account(transaction.clientId()).nonce() + 1,
                "its nonce is out of turn");
        books.countTransaction(transaction.clientId());
        if (receipt.transactionStatus() != Confirmation.SUCCESS) {
            return;
        }
        Receipt.Summary summary = receipt.summary();
        if (summary != null) {
            postSummary(receipt, summary);
        } else if (receipt.withheldDataHash().isEmpty()) {
            postWhole(receipt);
        } else {
            // It moves nothing here, so it must not be one that could pass for a payment.
            expect(
                    transaction.isCall()
                            && transaction.transactionValue() == 0
                            && receipt.transactionOutput().isEmpty(),
                    "a payment cannot be withheld");
        }
    }

    /** Only these calls can be taken on the ledger's word, and each only as far as it has to be. */
    private void postSummary(Receipt receipt, Receipt.Summary summary) {
        boolean withheld = !receipt.withheldDataHash().isEmpty();
        Transaction transaction = withheld ? receipt.transaction().withData(summary.call()) : receipt.transaction();
        expect(transaction.isCall(), "a payment cannot be withheld");
        ContractFunction function = transaction.function();
        function.checkCallable(transaction.clientId().equals(header.minerId()), transaction.transactionValue());
        String output = receipt.transactionOutput();
        switch (function) {
            case REPAIR_MARKER, RENEW_MARKER -> {}
            case CHALLENGE_RESPONSE -> postDecision(transaction, transaction.input(), output);
            case COMMIT_CONNECTION ->
                redeemWithheld(
                        new NodeId(transaction.clientId()),
                        ((Input.CommitConnection) transaction.input()).writeMarker(),
                        Json.parse(output, Outputs.Redeemed.class));
            case CHALLENGE_AVAILABILITY, DRAW_AVAILABILITY, ATTEST_AVAILABILITY ->
                postDispute(transaction, transaction.input(), output, summary.digests());
            default -> expect(false, "a payment cannot be withheld");
        }
    }

    private void postWhole(Receipt receipt) {
        Transaction transaction = receipt.transaction();
        Bookkeeper bookkeeper = new Bookkeeper(books, header.minerId());
        if (transaction.isCall()) {
            Input input = transaction.input();
            if (input instanceof Input.Ending ending
                    && !receipt.transactionOutput().isEmpty()) {
                input.function().checkCallable(false, transaction.transactionValue());
                long round = Json.parse(receipt.transactionOutput(), Outputs.EndDeferred.class)
                        .endsInRound();
                new Endings(books).defer(transaction.clientId(), ending, round);
                return;
            }
            String output = bookkeeper.post(transaction, input);
            expect(
                    output.isEmpty() || output.equals(receipt.transactionOutput()),
                    "its output is not what the rules give");
            postDecision(transaction, input, receipt.transactionOutput());
        } else {
            bookkeeper.post(transaction);
        }
    }

    private void postDecision(Transaction transaction, Input input, String output) {
        if (input instanceof Input.NewAllocation request) {
            if (request.encrypted()) {
                encrypted.add(AllocationId.of(transaction.hash()));
            }
            new AllocationRules(books)
                    .open(
                            transaction,
                            request,
                            Json.parse(output, Allocation.class).blobberDetails().stream()
                                    .map(Allocation.Slot::blobberId)
                                    .toList());
        } else if (input instanceof Input.RestoreAllocation restore) {
            new AllocationRules(books).reopen(restore.first().checkedOrigin(ledgerKey));
        } else if (input instanceof Input.CommitConnection redemption && !output.isEmpty()) {
            redeem(
                    new NodeId(transaction.clientId()),
                    redemption.writeMarker(),
                    Json.parse(output, Outputs.Redeemed.class));
        } else if (input instanceof Input.GenerateChallenge generate) {
            draw(
                    transaction,
                    generate,
                    Json.parse(output, Outputs.DrawnChallenges.class).challenges());
        } else if (input instanceof Input.ChallengeResponse response) {
            Outputs.Settled settled = Json.parse(output, Outputs.Settled.class);
            expect(
                    settled.equals(
                            earnings.answer(settled.allocationId(), new NodeId(transaction.clientId()), response)),
                    "the outcome or the payout is not what the tickets give");
        } else if (input instanceof Input.ExpireChallenges) {
            for (Outputs.Settled settled :
                    Json.parse(output, Outputs.Expired.class).challenges()) {
                expect(
                        settled.equals(earnings.expire(
                                settled.allocationId(), settled.blobberId(), settled.id(), settled.outcome())),
                        "the payout is not what the rules give");
            }
        } else {
            postDispute(transaction, input, output, List.of());
        }
    }

    /** {@code digests} are those of the output's challenges, if it is redacted. */
    private void postDispute(Transaction transaction, Input input, String output, List<Hash> digests) {
        AvailabilityRules disputes = new AvailabilityRules(books);
        if (input instanceof Input.ChallengeAvailability request) {
            PieceChallenge challenge = Json.parse(output, PieceChallenge.class);
            expect(
                    challenge.id().equals(transaction.hash().hex())
                            && challenge.challengerId().equals(new NodeId(transaction.clientId()))
                            && challenge.piece().allocationId().equals(request.allocationId()),
                    "the challenge is not the one that was asked for");
            disputes.open(challenge, digest(challenge, digests, 0), transaction.transactionValue());
        } else if (input instanceof Input.DrawAvailability) {
            List<PieceChallenge> drawn =
                    Json.parse(output, Outputs.AvailabilityOpened.class).challenges();
            for (int i = 0; i < drawn.size(); i++) {
                disputes.open(drawn.get(i), digest(drawn.get(i), digests, i), 0);
            }
        } else if (input instanceof Input.AttestAvailability call) {
            AvailabilityVerdict verdict = Json.parse(output, AvailabilityVerdict.class);
            SignedChallenge signed = verdict.summons();
            expect(
                    signed != null
                            && (!digests.isEmpty() || ledgerKey.signed(signed))
                            && verdict.equals(disputes.attest(
                                    new NodeId(transaction.clientId()),
                                    signed,
                                    digest(signed.challenge(), digests, 0),
                                    call)),
                    "the slash or the rewards are not what the votes give");
        } else if (input instanceof Input.CloseAvailability) {
            Json.parse(output, Outputs.AvailabilityClosed.class)
                    .challenges()
                    .forEach(verdict -> disputes.drop(verdict.blobberId(), verdict.challengeId()));
        }
    }

    private static Hash digest(PieceChallenge challenge, List<Hash> digests, int index) {
        return index < digests.size() ? digests.get(index) : challenge.digest();
    }

    /** The marker's signature cannot be checked, so the ledger may withhold only what could confirm a guess to this reader. */
    private void redeemWithheld(NodeId blobberId, WriteMarker marker, Outputs.Redeemed redeemed) {
        AllocationId allocationId = marker.allocationId();
        expect(
                redeemed.used() == 0
                        || !(encrypted.contains(allocationId)
                                || books.allocation(allocationId).owner().id().equals(readerId)),
                "a marker that is paid for cannot be withheld from its owner, or on an encrypted allocation");
        store(blobberId, allocationId, redeemed);
    }

    private void redeem(NodeId blobberId, WriteMarker marker, Outputs.Redeemed redeemed) {
        AllocationAccount allocation = books.allocation(marker.allocationId());
        RepairOrder order = redeemed.repair();
        expect(
                marker.isFrom(order == null ? allocation.owner() : ledgerKey, marker.allocationId(), blobberId),
                "the marker is not signed for this blobber");
        long before = order == null ? allocation.requireSlot(blobberId).used() : 0;
        // A rollback marker without chain fields need not say what it undoes.
        expect(
                marker.isChained()
                        ? redeemed.used() == marker.chainSize()
                        : redeemed.used() == before + marker.size() || (marker.isRollback() && marker.size() == 0),
                "the stored size is not the marker's");
        store(blobberId, marker.allocationId(), redeemed);
    }

    private void store(NodeId blobberId, AllocationId allocationId, Outputs.Redeemed redeemed) {
        RepairOrder order = redeemed.repair();
        if (order == null) {
            earnings.wrote(allocationId, blobberId, redeemed.used());
        } else {
            expect(
                    ledgerKey.signed(order)
                            && order.targetId().equals(blobberId)
                            && order.allocationId().equals(allocationId),
                    "the repair order is not the ledger's for this blobber");
            earnings.rebuilt(order, redeemed.used());
        }
    }

    private void draw(
            Transaction transaction, Input.GenerateChallenge generate, List<Outputs.DrawnChallenge> challenges) {
        expect(
                generate.round() == header.round() && generate.seed() == header.roundRandomSeed(),
                "it is not for this round");
        for (int i = 0; i < challenges.size(); i++) {
            expect(
                    challenges
                            .get(i)
                            .id()
                            .equals(Challenge.idOf(transaction.hash(), header.previousBlockHash(), i + 1)),
                    "a challenge's id does not follow from the round");
            earnings.challenge(challenges.get(i));
        }
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.CORRUPT_DATA, otherwise);
    }
}
