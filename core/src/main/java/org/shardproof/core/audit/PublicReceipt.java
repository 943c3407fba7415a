package org.shardproof.core.audit;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.ValidationTicket;

/**
 * Makes of a stored receipt the one that anybody may see: without what tells of a file or a share, and with a summary where a
 * replay needs the rest. It is applied as the log is read, so it covers rounds that were made without it.
 */
public final class PublicReceipt {
    /** Decides about the markers in a receipt, since that depends on the allocation and on who is asking. */
    public interface MarkerPolicy {
        boolean withholds(AllocationId allocationId, long storedBytes);
    }

    private final Receipt stored;
    private final MarkerPolicy markers;
    private final Transaction transaction;
    private boolean dataWithheld;
    private String call = "";
    private String output;
    private List<Hash> digests = List.of();

    private PublicReceipt(Receipt stored, MarkerPolicy markers) {
        this.markers = markers;
        this.stored = stored;
        this.transaction = stored.transaction();
        this.output = stored.transactionOutput();
    }

    public static Receipt of(Receipt stored, MarkerPolicy markers) {
        if (!stored.transaction().isCall() || !stored.withheldDataHash().isEmpty()) {
            return stored;
        }
        PublicReceipt shown = new PublicReceipt(stored, markers);
        ContractFunction function = stored.transaction().function();
        shown.dataWithheld = function.isPrivate();
        if (stored.transactionStatus() == Confirmation.SUCCESS) {
            shown.redactSuccess(function);
        } else {
            shown.redactFailure(function);
        }
        return shown.receipt();
    }

    /** It moved no coin, so nothing needs its input, which may not even parse. */
    private void redactFailure(ContractFunction function) {
        dataWithheld |= function == ContractFunction.COMMIT_CONNECTION
                || function == ContractFunction.CHALLENGE_RESPONSE
                || function == ContractFunction.SHOW_TICKETS;
        // Stored rounds can have this refusal with the number of the file's pieces.
        if (function == ContractFunction.CHALLENGE_AVAILABILITY && output.contains("the file has pieces")) {
            output = ErrorCode.INVALID_PARAMETERS.wire() + ": the file has no such piece";
        }
    }

    private void redactSuccess(ContractFunction function) {
        switch (function) {
            case COMMIT_CONNECTION -> redactRedemption();
            case CHALLENGE_RESPONSE -> redactResponse((Input.ChallengeResponse) transaction.input());
            case SHOW_TICKETS -> dataWithheld = !areBare(((Input.ShowTickets) transaction.input()).validationTickets());
            case REPAIR_MARKER, RENEW_MARKER -> redactRepairMarker(function);
            case CHALLENGE_AVAILABILITY -> redactRequest(Json.parse(output, PieceChallenge.class));
            case DRAW_AVAILABILITY ->
                redactDraw(Json.parse(output, Outputs.AvailabilityOpened.class).challenges());
            case ATTEST_AVAILABILITY -> redactVerdict(Json.parse(output, AvailabilityVerdict.class));
            default -> {}
        }
    }

    /** A repeat has no output, and changes nothing. */
    private void redactRedemption() {
        if (output.isEmpty()) {
            dataWithheld = true;
            return;
        }
        WriteMarker marker = ((Input.CommitConnection) transaction.input()).writeMarker();
        if (markers.withholds(
                marker.allocationId(),
                Json.parse(output, Outputs.Redeemed.class).used())) {
            summarise(new Input.CommitConnection(Redaction.of(marker), new byte[0], Hash.NONE, Hash.NONE));
        }
    }

    private void redactResponse(Input.ChallengeResponse response) {
        List<ValidationTicket> tickets = response.validationTickets();
        if (!areBare(tickets)) {
            summarise(new Input.ChallengeResponse(
                    response.challengeId(),
                    tickets.stream().map(ValidationTicket::bare).toList(),
                    response.missing()));
        }
    }

    private void redactRepairMarker(ContractFunction function) {
        call = Transaction.callWithoutInput(function);
        WriteMarker marker = Json.parse(output, WriteMarker.class);
        if (markers.withholds(marker.allocationId(), marker.chainSize())) {
            output = Json.text(Redaction.of(marker));
        }
    }

    private void redactRequest(PieceChallenge challenge) {
        summarise(new Input.ChallengeAvailability(challenge.piece().allocationId(), Hash.NONE, null, null));
        if (challenge.piece().namesFile()) {
            digests = List.of(challenge.digest());
            output = Json.text(challenge.redacted());
        }
    }

    private void redactDraw(List<PieceChallenge> challenges) {
        if (challenges.stream().anyMatch(challenge -> challenge.piece().namesFile())) {
            digests = challenges.stream().map(PieceChallenge::digest).toList();
            output = Json.text(new Outputs.AvailabilityOpened(
                    challenges.stream().map(PieceChallenge::redacted).toList()));
        }
    }

    private void redactVerdict(AvailabilityVerdict verdict) {
        SignedChallenge signed = verdict.summons();
        if (signed == null || !signed.challenge().piece().namesFile()) {
            return;
        }
        PieceChallenge challenge = signed.challenge();
        PieceChallenge redacted = challenge.redacted();
        // This slash was by the exact size, so the books give that away.
        if (verdict.slashed() > 0 && redacted.piece().shardSize() > 0) {
            redacted =
                    redacted.withPiece(redacted.piece().sized(challenge.piece().shardSize()));
        }
        digests = List.of(challenge.digest());
        output = Json.text(verdict.withChallenge(new SignedChallenge(redacted, signed.blockHash(), "")));
    }

    private void summarise(Input input) {
        dataWithheld = true;
        call = Transaction.callOf(input);
    }

    private Receipt receipt() {
        boolean sameOutput = output.equals(stored.transactionOutput());
        return new Receipt(
                dataWithheld ? transaction.withoutData() : transaction,
                dataWithheld ? Hashes.sha3(transaction.transactionData()) : Hash.NONE,
                stored.transactionStatus(),
                output,
                call.isEmpty() && sameOutput
                        ? null
                        : new Receipt.Summary(call, sameOutput ? Hash.NONE : stored.txnOutputHash(), digests));
    }

    private static boolean areBare(List<ValidationTicket> tickets) {
        return tickets.stream().allMatch(ticket -> ticket.equals(ticket.bare()));
    }
}
