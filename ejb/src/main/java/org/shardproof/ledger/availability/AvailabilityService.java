package org.shardproof.ledger.availability;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.ledger.allocation.ShardObligations;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeEventRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.Outage;
import org.shardproof.ledger.trail.AuditTrail;

/** Shows availability challenges, and ends each exactly once. */
public final class AvailabilityService {
    private final AvailabilityRepository availability;
    private final SlotRepository slots;
    private final ShardObligations obligations;
    private final NodeRepository nodes;
    private final NodeEventRepository events;
    private final AuditTrail trail;
    private final ChainRepository chain;
    private final BookRepository books;
    private final Wallet ledger;

    public AvailabilityService(
            AvailabilityRepository availability,
            SlotRepository slots,
            ShardObligations obligations,
            NodeRepository nodes,
            NodeEventRepository events,
            AuditTrail trail,
            ChainRepository chain,
            BookRepository books,
            Wallet ledger) {
        this.availability = availability;
        this.slots = slots;
        this.obligations = obligations;
        this.nodes = nodes;
        this.events = events;
        this.trail = trail;
        this.chain = chain;
        this.books = books;
        this.ledger = ledger;
    }

    /** The oldest open ones on whose committee the validator sits. */
    public List<SignedChallenge> openFor(NodeId validatorId) {
        return availability.open().stream()
                .filter(row -> row.challenge().seatOf(validatorId) >= 0)
                .limit(Replies.CHALLENGES_PER_PAGE)
                .map(row -> sign(row))
                .toList();
    }

    public Replies.Availability get(String id) {
        return view(availability.require(id));
    }

    /** Newest first. */
    public List<Replies.Availability> latest(Listing listing) {
        return availability.latest(listing, chain.roundsOf(listing)).stream()
                .map(this::view)
                .toList();
    }

    public AvailabilityVerdict attest(Round round, String senderId, Input.AttestAvailability call) {
        AvailabilityEntity row = availability.require(call.attestation().challengeId());
        ShardproofException.require(
                row.settledRound() == 0, ErrorCode.INVALID_OPERATION, "the challenge is settled already");
        ShardproofException.require(
                obligations.isOwed(row.shard()) && !isPostponed(row, round),
                ErrorCode.INVALID_OPERATION,
                "the piece is no longer owed");
        row.pinRound(round);
        SignedChallenge whole = sign(row);
        SignedChallenge signed = SignedChallenge.of(whole.challenge().asLogged(), whole.blockHash(), ledger);

        AvailabilityVerdict verdict =
                books.post(round, draft -> new AvailabilityRules(draft).attest(new NodeId(senderId), signed, call));
        long repeatFrom = 0;
        if (verdict.result() == AvailabilityVerdict.Result.UNAVAILABLE) {
            SlotEntity slot = slots.get(row.slotId());
            slot.failCheck(RepairOrder.Reason.UNAVAILABLE_PIECE);
            events.add(
                    nodes.require(verdict.blobberId()),
                    round.number(),
                    NodeEvent.Kind.UNAVAILABLE_PIECE,
                    "it did not serve a piece of slot " + slot.index(),
                    Evidence.ofChallenge(slot.allocationId(), verdict.challengeId(), verdict.slashed()));
            repeatFrom = new AvailabilityRules(books.view())
                    .coolsUntil(signed.challenge().piece().allocationId(), verdict.blobberId());
        }
        trail.count(slots.get(row.slotId()), verdict.result() == AvailabilityVerdict.Result.AVAILABLE);
        row.settle(verdict, round.number(), repeatFrom);
        return verdict;
    }

    public boolean anyToClose(Round round) {
        List<AvailabilityEntity> open = availability.open();
        open.forEach(row -> row.pinRound(round));
        return open.stream().anyMatch(row -> end(row, round).isPresent());
    }

    /** Ends the challenges that can have no verdict any more. */
    public Outputs.AvailabilityClosed close(Round round) {
        List<AvailabilityVerdict> dropped = new ArrayList<>();
        for (AvailabilityEntity row : availability.open()) {
            end(row, round).ifPresent(result -> {
                PieceChallenge challenge = row.challenge();
                AvailabilityVerdict verdict = AvailabilityVerdict.without(
                        challenge.id(), challenge.blobber().id(), result);
                books.update(
                        round, draft -> new AvailabilityRules(draft).drop(verdict.blobberId(), verdict.challengeId()));
                row.settle(
                        verdict, round.number(), result == AvailabilityVerdict.Result.POSTPONED ? round.number() : 0);
                dropped.add(verdict);
            });
        }
        return new Outputs.AvailabilityClosed(dropped);
    }

    private Optional<AvailabilityVerdict.Result> end(AvailabilityEntity row, Round round) {
        if (row.challenge().round() == round.number()) {
            return Optional.empty();
        } else if (!obligations.isOwed(row.shard())) {
            return Optional.of(AvailabilityVerdict.Result.NO_LONGER_OWED);
        } else if (isPostponed(row, round)) {
            return Optional.of(AvailabilityVerdict.Result.POSTPONED);
        }
        return Optional.of(AvailabilityVerdict.Result.EXPIRED)
                .filter(expired -> round.number() >= row.challenge().expiresIn());
    }

    /** A restart is no offence. A piece is put off only for the offline grace, so going offline dodges nothing, short of a mass failure. */
    private boolean isPostponed(AvailabilityEntity row, Round round) {
        PieceChallenge challenge = row.challenge();
        return !nodes.require(challenge.blobber().id()).wasOnlineThroughout(challenge.round(), round.number())
                && (challenge.trigger() != PieceChallenge.Trigger.REPEATED
                        || isWithinGrace(row, round)
                        || new Outage(nodes, books, round.settings(), round.number()).isMass());
    }

    /** A repeat for a piece that was found unavailable gets no grace. */
    private boolean isWithinGrace(AvailabilityEntity repeat, Round round) {
        List<AvailabilityEntity> earlier = availability.settledForSamePiece(repeat);
        return !earlier.isEmpty()
                && earlier.stream()
                        .allMatch(row -> requireNonNull(row.verdict()).result() == AvailabilityVerdict.Result.POSTPONED
                                && !round.isPast(row.challenge().round(), Setting.OFFLINE_GRACE_ROUNDS));
    }

    private Replies.Availability view(AvailabilityEntity row) {
        AvailabilityVerdict verdict = row.verdict();
        Certificate certificate = verdict == null || verdict.attestation() == null
                ? null
                : Certificate.of(
                        sign(row),
                        verdict.attestation(),
                        row.settledRound(),
                        chain.timeOf(row.settledRound()),
                        verdict.slashed(),
                        ledger);
        return new Replies.Availability(
                row.challenge(),
                chain.timeOf(row.challenge().round()),
                row.settledRound(),
                verdict == null ? null : verdict.result(),
                verdict == null ? null : verdict.finding(),
                verdict == null ? List.of() : verdict.rewards(),
                certificate);
    }

    private SignedChallenge sign(AvailabilityEntity row) {
        PieceChallenge challenge = row.challenge();
        Hash blockHash = row.pinnedBlockHash()
                .orElseGet(() -> chain.header(challenge.round()).digest());
        return SignedChallenge.of(challenge, blockHash, ledger);
    }
}
