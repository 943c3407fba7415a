package org.shardproof.ledger.access;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicReceipt;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;

/**
 * The sender of one request to a route that is open to all. What tells of a file or a share is shown only to those who know it
 * anyway, and only if they sign. A signature is checked only when it makes a difference.
 */
public final class Viewer {
    private final Wallet ledger;
    private final String operatorId;
    private final Function<AllocationId, Allocation> allocations;
    private final Supplier<String> authenticate;
    private final Map<AllocationId, Allocation> fetched = new HashMap<>();
    private @Nullable String id;

    /** {@code authenticate} gives the sender's id, or an empty one for a request that is not signed. */
    public Viewer(
            Wallet ledger,
            String operatorId,
            Function<AllocationId, Allocation> allocations,
            Supplier<String> authenticate) {
        this.ledger = ledger;
        this.operatorId = operatorId;
        this.allocations = allocations;
        this.authenticate = authenticate;
    }

    /** A ticket's hash can be worked out from a guess at its path, so that it exists is private too. Returns the sender's id. */
    public String admitToShares(AllocationId allocationId) {
        ShardproofException.require(
                knowsFilesOf(allocationId),
                ErrorCode.INVALID_OPERATION,
                "only the owner and the allocation's blobbers can look a share up, with a signed request");
        return id();
    }

    public Allocation see(Allocation allocation) {
        return !Redaction.appliesTo(allocation) || knowsFilesOf(allocation) ? allocation : Redaction.of(allocation);
    }

    public Replies.Allocations see(Replies.Allocations reply) {
        return new Replies.Allocations(
                reply.allocations().stream().map(this::see).toList(), reply.warnings());
    }

    public Replies.Repairs see(Replies.Repairs reply) {
        return new Replies.Repairs(reply.repairs().stream().map(this::see).toList());
    }

    /** Validators check the file against its commitment. Only the blobber may need more, to find it. */
    public Challenge see(Challenge challenge) {
        return challenge.blobberId().hex().equals(id()) ? challenge : challenge.redacted();
    }

    public Replies.OpenChallenges see(Replies.OpenChallenges reply) {
        return new Replies.OpenChallenges(
                reply.blobberId(),
                reply.challenges().stream().map(Challenge::redacted).toList());
    }

    public Replies.Challenges see(Replies.Challenges reply) {
        return new Replies.Challenges(reply.challenges().stream()
                .map(found -> new Replies.ChallengeRecord(
                        found.challenge().redacted(), found.settledRound(), found.payout(), found.tickets()))
                .toList());
    }

    public Replies.OpenAvailability see(Replies.OpenAvailability reply) {
        return new Replies.OpenAvailability(reply.challenges().stream()
                .map(signedChallenge -> knowsPieceOf(signedChallenge.challenge())
                        ? signedChallenge
                        : new SignedChallenge(signedChallenge.challenge().redacted(), signedChallenge.blockHash(), ""))
                .toList());
    }

    /** Votes on a piece without a salt are over the piece itself, so they certify nothing without it. */
    public Replies.Availability see(Replies.Availability found) {
        PieceChallenge challenge = found.challenge();
        if (knowsPieceOf(challenge)) {
            return found;
        }
        Certificate whole = found.certificate();
        return new Replies.Availability(
                challenge.redacted(),
                found.created(),
                found.settledRound(),
                found.result(),
                found.finding(),
                found.rewards(),
                whole == null || challenge.piece().salt().isEmpty()
                        ? null
                        : Certificate.of(
                                SignedChallenge.of(
                                        challenge.redacted(), whole.summons().blockHash(), ledger),
                                whole.attestation(),
                                whole.round(),
                                whole.time(),
                                whole.slashed(),
                                ledger));
    }

    public Replies.Availabilities see(Replies.Availabilities reply) {
        return new Replies.Availabilities(
                reply.challenges().stream().map(this::see).toList());
    }

    public Replies.Events see(Replies.Events reply) {
        List<NodeEvent> redacted =
                reply.events().stream().map(NodeEvent::redacted).toList();
        return redacted.equals(reply.events()) || isLedger() ? reply : new Replies.Events(redacted);
    }

    /** A receipt as the log shows it. */
    public Receipt see(Receipt stored) {
        return PublicReceipt.of(stored, this::withholdsMarker);
    }

    public Confirmation see(Confirmation confirmation) {
        Receipt stored = confirmation.txn();
        Receipt shown = see(stored);
        return shown.equals(stored) || id().equals(stored.transaction().clientId())
                ? confirmation
                : new Confirmation(
                        confirmation.hash(),
                        confirmation.header(),
                        shown,
                        confirmation.merkleTreePath(),
                        confirmation.receiptMerkleTreePath());
    }

    public Replies.Progress see(Replies.Progress progress) {
        Confirmation confirmation = progress.confirmation();
        return confirmation == null
                ? progress
                : new Replies.Progress(see(confirmation), progress.error(), progress.latestFinalizedBlock());
    }

    private Repair see(Repair repair) {
        WriteMarker marker = repair.marker();
        return marker != null && withholdsMarker(marker.allocationId(), marker.chainSize())
                ? Redaction.of(repair)
                : repair;
    }

    /** The operator has the ledger's database anyway, and needs the markers to check every payment in the log. */
    private boolean withholdsMarker(AllocationId allocationId, long storedBytes) {
        return Redaction.isGuessable(allocation(allocationId), storedBytes)
                && !knowsFilesOf(allocationId)
                && (id().isEmpty() || !id().equals(operatorId));
    }

    private Allocation allocation(AllocationId allocationId) {
        return fetched.computeIfAbsent(allocationId, allocations);
    }

    private boolean knowsPieceOf(PieceChallenge challenge) {
        return challenge.seatOf(new NodeId(id())) >= 0
                || knowsFilesOf(challenge.piece().allocationId());
    }

    private boolean knowsFilesOf(AllocationId allocationId) {
        return !id().isEmpty() && (isLedger() || knowsFilesOf(allocation(allocationId)));
    }

    private boolean knowsFilesOf(Allocation allocation) {
        return isLedger()
                || allocation.ownerId().equals(id())
                || allocation.slotOf(new NodeId(id())).isPresent()
                || allocation.repairBy(new NodeId(id())).isPresent()
                || allocation.blobberDetails().stream()
                        .flatMap(slot -> slot.formers().stream())
                        .anyMatch(former -> former.id().equals(new NodeId(id())));
    }

    /** The console on the ledger's server asks in its name. */
    private boolean isLedger() {
        return id().equals(ledger.id());
    }

    private String id() {
        if (id == null) {
            id = authenticate.get();
        }
        return id;
    }
}
