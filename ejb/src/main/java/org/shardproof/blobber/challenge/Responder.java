package org.shardproof.blobber.challenge;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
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
    private final Attempts attempts;
    private final Outbox outbox;

    public Responder(NodeContext node, Database database, Prover prover) {
        this.node = node;
        this.database = database;
        this.attempts =
                new Attempts(node.peers(), node.directory().resolve("data").resolve("proofs"), prover::begin);
        this.outbox = new Outbox(node.ledger());
    }

    public void step() {
        List<Challenge> open = openChallenges();
        try {
            attempts.advance(open.stream().filter(this::isUnanswered).toList(), this::store);
        } finally {
            Set<String> openIds = open.stream().map(Challenge::id).collect(Collectors.toSet());
            Chores.forEach(unsettled(), answer -> follow(answer, openIds));
        }
    }

    /** All of them, oldest first: slow ones that wait their turn could fill a page and hide the rest. */
    private List<Challenge> openChallenges() {
        Map<String, Challenge> open = new LinkedHashMap<>();
        long after = 0;
        while (true) {
            List<Challenge> page = node.ledger().openChallenges(node.id(), after);
            page.forEach(challenge -> open.put(challenge.id(), challenge));
            if (page.size() < Replies.CHALLENGES_PER_PAGE) {
                return List.copyOf(open.values());
            }
            // The page may have ended in the middle of a round.
            after = Math.max(after + 1, page.get(page.size() - 1).roundCreatedAt() - 1);
        }
    }

    private boolean isUnanswered(Challenge challenge) {
        return database.read(entities -> entities.find(AnswerEntity.class, challenge.id()) == null);
    }

    private void store(Challenge challenge, Input.ChallengeResponse response) {
        database.update(entities -> entities.persist(new AnswerEntity(challenge, response)));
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
