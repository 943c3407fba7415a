package org.shardproof.ledger.challenge;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeEventRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.trail.AuditTrail;

/** Settles each proof challenge exactly once, by its tickets or by its deadline. */
public final class ChallengeService {

    private final ChallengeRepository challenges;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final NodeEventRepository events;
    private final AuditTrail trail;
    private final BookRepository books;
    private final Deadlines deadlines;
    private final Round round;

    public ChallengeService(
            ChallengeRepository challenges,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            NodeEventRepository events,
            AuditTrail trail,
            BookRepository books,
            Deadlines deadlines,
            Round round) {
        this.challenges = challenges;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.events = events;
        this.trail = trail;
        this.books = books;
        this.deadlines = deadlines;
        this.round = round;
    }

    public Outputs.Settled respond(NodeId senderId, Input.ChallengeResponse response) {
        ChallengeEntity row = challenges.require(senderId, response.challengeId());
        row.setTickets(response.validationTickets());
        return settle(row, earnings -> earnings.answer(row.view().allocationId(), senderId, response));
    }

    /** Keeps the longest list of passes that the blobber has shown for an open challenge. */
    public void keepTickets(NodeId senderId, Input.ShowTickets shown) {
        ChallengeEntity row = challenges.require(senderId, shown.challengeId());
        Challenge challenge = row.view();
        List<ValidationTicket> tickets = shown.validationTickets();
        ShardproofException.require(
                tickets.stream().map(ValidationTicket::validatorId).distinct().count() == tickets.size()
                        && tickets.stream().allMatch(ticket -> ticket.success() && ticket.isFor(challenge)),
                ErrorCode.INVALID_SIGNATURE,
                "each ticket must be a pass for this challenge from a different one of its validators");
        if (challenge.outcome() == null && tickets.size() > row.passedBy().size()) {
            row.setTickets(tickets);
        }
    }

    /** Gives the challenges that have come due whatever more time they are owed, and says whether any is left without. */
    public boolean anyOverdue() {

        List<ChallengeEntity> due = challenges.due(round);
        due.forEach(deadlines::extend);
        return !due.isEmpty() && !challenges.due(round).isEmpty();
    }

    /** Settles the challenges whose time is up. */
    public Outputs.Expired expire() {

        List<Outputs.Settled> settled = new ArrayList<>();
        for (ChallengeEntity row : challenges.due(round)) {
            Challenge challenge = row.view();
            if (!deadlines.extend(row)) {
                Outcome outcome = outcomeWithoutAnswer(row, slots.get(row.slotId()), round.number());
                settled.add(settle(
                        row,
                        earnings -> earnings.expire(
                                challenge.allocationId(), challenge.blobberId(), challenge.id(), outcome)));
            }
        }
        return new Outputs.Expired(settled);
    }

    /**
     * A blobber is to blame only if most of its validators were there for it the whole time, and the others could not
     * have made its passes a majority. Otherwise one liar would be enough, whenever another validator is down.
     */
    private Outcome outcomeWithoutAnswer(ChallengeEntity row, SlotEntity slot, long round) {
        if (restores.isPending(slot.allocationId())) {
            // It may have no answer but a repair, and none is ordered meanwhile.
            return Outcome.CANCELLED;
        }
        Challenge challenge = row.view();
        List<NodeId> up = challenge.validatorIds().stream()
                .filter(id -> nodes.require(id).wasOnlineThroughout(challenge.roundCreatedAt(), round))
                .toList();
        int down = challenge.validators().size() - up.size();
        long passes = up.stream().filter(row.passedBy()::contains).count();
        if (up.size() < challenge.majority() || (down > 0 && passes + down >= challenge.majority())) {
            return Outcome.CANCELLED;
        }
        // One that came back with a new disk has reported the loss, and cannot answer for what was asked before.
        return nodes.require(challenge.blobberId())
                        .wasOnlineThroughout(slot.hasReportedLoss() ? challenge.roundCreatedAt() : round, round)
                ? Outcome.TIMED_OUT
                : Outcome.OFFLINE;
    }

    private Outputs.Settled settle(ChallengeEntity row, Function<Earnings, Outputs.Settled> rule) {
        Outputs.Settled settled = books.post(round, draft -> rule.apply(new Earnings(draft)));
        row.settle(settled.outcome(), settled.payout(), round.number());
        SlotEntity slot = slots.get(row.slotId());
        boolean wasDamaged = slot.isDamaged();
        slot.settleChallenge(settled.outcome(), round.settings());
        if (settled.outcome() == Outcome.PROVED || settled.outcome().isFailure()) {
            trail.count(slot, settled.outcome() == Outcome.PROVED);
        }
        long slashed = settled.payout().slashed();
        if (slashed > 0 || (slot.isDamaged() && !wasDamaged)) {
            events.add(
                    nodes.require(slot.blobberId()),
                    round.number(),
                    NodeEvent.Kind.FAILED_CHALLENGE,
                    failure(settled.outcome()) + " for slot " + slot.index(),
                    Evidence.ofChallenge(slot.allocationId(), row.view().id(), slashed));
        }
        return settled;
    }

    private static String failure(Outcome outcome) {
        if (outcome == Outcome.WRONG) {
            return "the validators refused its proof";
        }
        return outcome == Outcome.MISSING ? "it could not read its shard" : "it gave no proof in time";
    }
}
