package org.shardproof.ledger.challenge;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.function.Predicate;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Registry;

/** Finds challenges, and settles each exactly once. */
public final class Challenges {
    private final EntityManager entities;
    private final Registry registry;

    public Challenges(EntityManager entities) {
        this.entities = entities;
        this.registry = new Registry(entities);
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

    public Outcome respond(Round round, String senderId, Input.ChallengeResponse response) {
        ChallengeEntity row = require(senderId, response.challengeId());
        Challenge challenge = row.view();
        ShardproofException.require(
                challenge.outcome() == null, ErrorCode.INVALID_OPERATION, "the challenge is settled already");
        List<ValidationTicket> tickets = response.validationTickets();
        ShardproofException.require(
                tickets.stream().map(ValidationTicket::validatorId).distinct().count() == tickets.size()
                        && tickets.stream().allMatch(ticket -> ticket.isFor(challenge)),
                ErrorCode.INVALID_SIGNATURE,
                "each ticket must be signed for this challenge by a different one of its validators");
        ShardproofException.require(
                tickets.size() >= challenge.majority(),
                ErrorCode.INVALID_PARAMETERS,
                "tickets from more than half of the validators are needed");
        // A blobber that says it has lost the shard is believed, whatever the tickets say.
        boolean proved = tickets.stream().filter(ValidationTicket::success).count() >= challenge.majority();
        Outcome outcome = response.missing() ? Outcome.MISSING : proved ? Outcome.PROVED : Outcome.WRONG;
        settle(row, outcome, round);
        return outcome;
    }

    /** Settles the challenges whose time is up, without blaming a blobber for validators that were down. */
    public void expire(Round round) {
        List<ChallengeEntity> overdue = entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.dueRound <= ?1 order by c.createdRound, c.id",
                        ChallengeEntity.class)
                .setParameter(1, round.number())
                .getResultList();
        Deadlines deadlines = new Deadlines(entities, round);
        for (ChallengeEntity row : overdue) {
            if (deadlines.extend(row)) {
                continue;
            }
            Challenge challenge = row.view();
            Predicate<String> online = id -> registry.require(id).isOnline(round.number());
            if (challenge.validators().stream()
                            .map(Challenge.Validator::id)
                            .filter(online)
                            .count()
                    < challenge.majority()) {
                settle(row, Outcome.CANCELLED, round);
            } else {
                settle(row, online.test(challenge.blobberId()) ? Outcome.TIMED_OUT : Outcome.OFFLINE, round);
            }
        }
    }

    /** Ends a slot's open challenges when it has been rebuilt: they name markers that no longer count. */
    public void release(String slotId, Round round) {
        entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.slotId = ?1",
                        ChallengeEntity.class)
                .setParameter(1, slotId)
                .getResultList()
                .forEach(row -> settle(row, Outcome.NO_LONGER_OWED, round));
    }

    private void settle(ChallengeEntity row, Outcome outcome, Round round) {
        row.settle(outcome, round.number());
        registry.require(row.view().blobberId()).count(outcome);
        new Allocations(entities).slot(row.slotId()).record(outcome, round.settings());
    }

    private ChallengeEntity require(String blobberId, String id) {
        ChallengeEntity row = entities.find(ChallengeEntity.class, id);
        if (row == null || !row.view().blobberId().equals(blobberId)) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such challenge");
        }
        return row;
    }
}
