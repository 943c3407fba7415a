package org.shardproof.ledger.challenge;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeRepository;

/** Finds challenges, and settles each exactly once. */
public final class ChallengeService {
    private static final int EXPIRED_AT_ONCE = 200;

    private final EntityManager entities;
    private final NodeRepository registry;

    public ChallengeService(EntityManager entities) {
        this.entities = entities;
        this.registry = new NodeRepository(entities);
    }

    public Challenge get(String blobberId, String id) {
        return require(blobberId, id).view();
    }

    public List<Challenge> open(String blobberId, long afterRound, int limit) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.createdRound > ?1 and c.blobberId = ?2 order by c.createdRound, c.id",
                        ChallengeEntity.class)
                .setParameter(1, afterRound)
                .setParameter(2, blobberId)
                .setMaxResults(limit)
                .getResultStream()
                .map(ChallengeEntity::view)
                .toList();
    }

    public long openCount() {
        return entities.createQuery("select count(c) from ChallengeEntity c where c.settledRound = 0", Long.class)
                .getSingleResult();
    }

    /** Newest first. An empty filter matches all. */
    public List<Replies.ChallengeRecord> latest(
            String blobberId, String allocationId, String id, boolean failedOnly, int offset, int limit) {
        Map<String, String> filters =
                new TreeMap<>(Map.of("blobberId", blobberId, "allocationId", allocationId, "id", id));
        filters.values().removeIf(String::isEmpty);
        TypedQuery<ChallengeEntity> query = entities.createQuery(
                "select c from ChallengeEntity c where c.createdRound > 0"
                        + filters.keySet().stream()
                                .map(field -> " and c." + field + " = :" + field)
                                .collect(Collectors.joining())
                        + (failedOnly ? " and c.outcome in :failures" : "")
                        + " order by c.createdRound desc",
                ChallengeEntity.class);
        filters.forEach(query::setParameter);
        if (failedOnly) {
            query.setParameter(
                    "failures",
                    Arrays.stream(Outcome.values()).filter(Outcome::isFailure).toList());
        }
        return query.setFirstResult(offset)
                .setMaxResults(limit)
                .getResultStream()
                .map(ChallengeEntity::record)
                .toList();
    }

    public Outputs.Settled respond(Round round, String senderId, Input.ChallengeResponse response) {
        ChallengeEntity row = require(senderId, response.challengeId());
        row.answered(response.validationTickets());
        return settle(row, round, earnings -> earnings.answer(row.view().allocationId(), senderId, response));
    }

    /** Keeps the longest list of passes that the blobber has shown for an open challenge. */
    public void show(String senderId, Input.ShowTickets shown) {
        ChallengeEntity row = require(senderId, shown.challengeId());
        Challenge challenge = row.view();
        List<ValidationTicket> tickets = shown.validationTickets();
        ShardproofException.require(
                tickets.stream().map(ValidationTicket::validatorId).distinct().count() == tickets.size()
                        && tickets.stream().allMatch(ticket -> ticket.success() && ticket.isFor(challenge)),
                ErrorCode.INVALID_SIGNATURE,
                "each ticket must be a pass for this challenge from a different one of its validators");
        if (challenge.outcome() == null && tickets.size() > row.passedBy().size()) {
            row.answered(tickets);
        }
    }

    /** Gives the challenges that have come due whatever more time they are owed, and says whether any is left without. */
    public boolean anyOverdue(Round round) {
        Deadlines deadlines = new Deadlines(entities, round);
        List<ChallengeEntity> due = due(round);
        due.forEach(deadlines::extend);
        return !due.isEmpty() && !due(round).isEmpty();
    }

    /** Settles the challenges whose time is up. */
    public Outputs.Expired expire(Round round) {
        Deadlines deadlines = new Deadlines(entities, round);
        List<Outputs.Settled> settled = new ArrayList<>();
        for (ChallengeEntity row : due(round)) {
            Challenge challenge = row.view();
            if (!deadlines.extend(row)) {
                Outcome outcome =
                        unanswered(row, new AllocationRepository(entities).slot(row.slotId()), round.number());
                settled.add(settle(
                        row,
                        round,
                        earnings -> earnings.expire(
                                challenge.allocationId(), challenge.blobberId(), challenge.id(), outcome)));
            }
        }
        return new Outputs.Expired(settled);
    }

    /** Ends the open challenges of a slot that is rebuilt or closed, as the books do. */
    public void release(String slotId, Round round) {
        openOn(slotId).forEach(row -> row.settle(Outcome.NO_LONGER_OWED, Payout.NONE, round.number()));
    }

    /** For a slot whose holder has caught up: it still owes the files of the challenges that are about to be released. */
    public void scheduleFollowUps(String slotId) {
        openOn(slotId).forEach(row -> entities.persist(new FollowUpEntity(row.view(), slotId)));
    }

    private List<ChallengeEntity> openOn(String slotId) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.slotId = ?1",
                        ChallengeEntity.class)
                .setParameter(1, slotId)
                .getResultList();
    }

    /**
     * A blobber is to blame only if most of its validators were there for it the whole time, and the others could not
     * have made its passes a majority. Or one liar would be enough, whenever another validator is down.
     */
    private Outcome unanswered(ChallengeEntity row, SlotEntity slot, long round) {
        if (new RestoreService(entities).isAwaited(slot.allocationId())) {
            // It may have no answer but a repair, and none is ordered meanwhile.
            return Outcome.CANCELLED;
        }
        Challenge challenge = row.view();
        List<String> up = challenge.validatorIds().stream()
                .filter(id -> registry.require(id).wasOnlineThroughout(challenge.roundCreatedAt(), round))
                .toList();
        int down = challenge.validators().size() - up.size();
        long passes = up.stream().filter(row.passedBy()::contains).count();
        if (up.size() < challenge.majority() || (down > 0 && passes + down >= challenge.majority())) {
            return Outcome.CANCELLED;
        }
        // One that came back with a new disk has reported the loss, and cannot answer for what was asked before.
        return registry.require(challenge.blobberId())
                        .wasOnlineThroughout(slot.hasReportedLoss() ? challenge.roundCreatedAt() : round, round)
                ? Outcome.TIMED_OUT
                : Outcome.OFFLINE;
    }

    private List<ChallengeEntity> due(Round round) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.dueRound <= ?1 order by c.createdRound, c.id",
                        ChallengeEntity.class)
                .setParameter(1, round.number())
                .setMaxResults(EXPIRED_AT_ONCE)
                .getResultList();
    }

    private Outputs.Settled settle(ChallengeEntity row, Round round, Function<Earnings, Outputs.Settled> rule) {
        Outputs.Settled settled = new BookRepository(entities).post(round, books -> rule.apply(new Earnings(books)));
        row.settle(settled.outcome(), settled.payout(), round.number());
        SlotEntity slot = new AllocationRepository(entities).slot(row.slotId());
        boolean wasDamaged = slot.isDamaged();
        slot.settleChallenge(settled.outcome(), round.settings());
        long slashed = settled.payout().slashed();
        if (slashed > 0 || (slot.isDamaged() && !wasDamaged)) {
            registry.note(
                    registry.require(slot.blobberId()),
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

    private ChallengeEntity require(String blobberId, String id) {
        ChallengeEntity row = entities.find(ChallengeEntity.class, id);
        if (row == null || !row.view().blobberId().equals(blobberId)) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such challenge");
        }
        return row;
    }
}
