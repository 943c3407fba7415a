package org.shardproof.blobber.challenge;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.Outcome;

/** A challenge that this blobber has seen: when each stage was reached, its tickets until it is settled, and how it ended. */
@Entity
@Table(name = "answer")
public class AnswerEntity {
    @Id
    @Column(name = "challenge_id")
    private String challengeId;

    @Column(name = "created_round")
    private long createdRound;

    @Column(name = "received_at")
    private long receivedAt;

    @Column(name = "started_at")
    private long startedAt;

    @Column(name = "proved_at")
    private long provedAt;

    @Column(name = "validated_at")
    private long validatedAt;

    @Column(name = "submitted_at")
    private long submittedAt;

    @Column(name = "closed_at")
    private long closedAt;

    @Enumerated(EnumType.STRING)
    @Column(name = "majority")
    private @Nullable Majority result;

    @Enumerated(EnumType.STRING)
    @Column
    private @Nullable Outcome outcome;

    @Column(name = "response_json")
    private String response = "";

    protected AnswerEntity() {}

    AnswerEntity(Challenge challenge, long now) {
        this.challengeId = challenge.id();
        this.createdRound = challenge.roundCreatedAt();
        this.receivedAt = now;
    }

    String challengeId() {
        return challengeId;
    }

    boolean isAnswered() {
        return outcome != null || !response.isEmpty();
    }

    Input.ChallengeResponse response() {
        return Json.parse(response, Input.ChallengeResponse.class);
    }

    void attempted(TicketCollector.Result attempt) {
        startedAt = attempt.started();
        provedAt = attempt.proved();
        validatedAt = attempt.validated();
        result = attempt.majority();
        response = attempt.isFinal() ? Json.text(attempt.response()) : "";
    }

    void submitted(long now) {
        submittedAt = now;
    }

    void settle(Outcome end, long now) {
        outcome = end;
        closedAt = now;
        response = "";
    }

    ChallengeTiming timing() {
        return new ChallengeTiming(
                challengeId,
                createdRound,
                receivedAt,
                startedAt,
                provedAt,
                validatedAt,
                submittedAt,
                closedAt,
                result,
                outcome);
    }
}
