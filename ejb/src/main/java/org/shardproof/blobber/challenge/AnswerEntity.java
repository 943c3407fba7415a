package org.shardproof.blobber.challenge;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;

/** The tickets collected for a challenge, kept until the ledger has settled it, and then its outcome. */
@Entity
@Table(name = "answer")
public class AnswerEntity {
    @Id
    @Column(name = "challenge_id")
    private String challengeId;

    @Column(name = "created_round")
    private long createdRound;

    @Enumerated(EnumType.STRING)
    @Column
    private @Nullable Outcome outcome;

    @Column(name = "response_json")
    private String response;

    protected AnswerEntity() {}

    AnswerEntity(Challenge challenge, Input.ChallengeResponse response) {
        this.challengeId = challenge.id();
        this.createdRound = challenge.roundCreatedAt();
        this.response = Json.text(response);
    }

    String challengeId() {
        return challengeId;
    }

    Input.ChallengeResponse response() {
        return Json.parse(response, Input.ChallengeResponse.class);
    }

    void settle(Outcome result) {
        outcome = result;
        response = "";
    }
}
