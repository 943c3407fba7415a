package org.shardproof.blobber.challenge;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.node.Chores;
import org.shardproof.node.Database;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Outbox;

/** Polls for challenges, proves each once, collects its validators' tickets, and submits them until they are settled. */
public final class Responder {
    /** The ledger takes ten pending transactions from a wallet; health checks and markers need some of them. */
    private static final int SUBMITTED_AT_ONCE = 5;

    private final NodeContext node;
    private final Database database;
    private final Prover prover;
    private final Outbox outbox;

    public Responder(NodeContext node, Database database, Prover prover) {
        this.node = node;
        this.database = database;
        this.prover = prover;
        this.outbox = new Outbox(node.ledger());
    }

    public void step() {
        List<Challenge> open = node.ledger().openChallenges(node.id(), 0);
        try {
            Chores.forEach(open, this::answer);
        } finally {
            Set<String> openIds = open.stream().map(Challenge::id).collect(Collectors.toSet());
            Chores.forEach(unsettled(), answer -> follow(answer, openIds));
        }
    }

    private void answer(Challenge challenge) {
        if (database.read(entities -> entities.find(AnswerEntity.class, challenge.id()) != null)) {
            return;
        }
        prover.answer(challenge).ifPresent(answer -> {
            Input.ChallengeResponse response = new Input.ChallengeResponse(
                    challenge.id(), collectTickets(challenge, answer.proof()), answer.missing());
            database.update(entities -> entities.persist(new AnswerEntity(challenge, response)));
        });
    }

    /** Throws while the validators that are silent could still change the result; the next step asks again. */
    private List<ValidationTicket> collectTickets(Challenge challenge, ProofRequest proof) {
        Parallel.Results<Challenge.Validator, ValidationTicket> asked = node.peers()
                .parallel()
                .each(challenge.validators(), validator -> {
                    ValidationTicket ticket = node.peers().validator(validator).validate(proof);
                    ShardproofException.require(
                            ticket.validatorId().equals(validator.id()) && ticket.isFor(challenge),
                            ErrorCode.INVALID_SIGNATURE,
                            validator.url() + ": sent an invalid ticket");
                    return ticket;
                });
        List<ValidationTicket> tickets = List.copyOf(asked.values().values());
        long passes = tickets.stream().filter(ValidationTicket::success).count();
        boolean decided =
                passes >= challenge.majority() || passes + asked.failures().size() < challenge.majority();
        if (!decided || tickets.size() < challenge.majority()) {
            throw asked.failures().values().iterator().next();
        }
        return tickets;
    }

    private List<AnswerEntity> unsettled() {
        return database.read(entities -> entities.createQuery(
                        "select a from AnswerEntity a where a.outcome is null order by a.createdRound",
                        AnswerEntity.class)
                .setMaxResults(SUBMITTED_AT_ONCE)
                .getResultList());
    }

    private void follow(AnswerEntity answer, Set<String> openIds) {
        String id = answer.challengeId();
        Outcome outcome = openIds.contains(id) ? null : outcomeOf(id);
        if (outcome == null) {
            outbox.send(id, answer.response());
        } else {
            database.update(entities -> entities.find(AnswerEntity.class, id).settle(outcome));
            outbox.forget(id);
        }
    }

    private @Nullable Outcome outcomeOf(String challengeId) {
        try {
            return node.ledger().challenge(node.id(), challengeId).outcome();
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.NOT_FOUND) {
                return Outcome.CANCELLED;
            }
            throw e;
        }
    }
}
