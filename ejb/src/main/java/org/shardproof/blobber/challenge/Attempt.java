package org.shardproof.blobber.challenge;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.Peers;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofBody;
import org.shardproof.core.proof.ValidationTicket;

/** Puts one proof before its validators, as often as it takes, and keeps the tickets that it has got. */
final class Attempt {
    private final Challenge challenge;
    private final Proof proof;
    private final Peers peers;
    private final Map<Challenge.Validator, ValidationTicket> tickets = new LinkedHashMap<>();
    private volatile boolean abandoned;

    Attempt(Challenge challenge, Proof proof, Peers peers) {
        this.challenge = challenge;
        this.proof = proof;
        this.peers = peers;
    }

    Proof proof() {
        return proof;
    }

    /** Throws while the validators that are silent could still change the result. */
    Input.ChallengeResponse run() {
        ShardproofException.require(!abandoned, ErrorCode.INVALID_OPERATION, "the challenge is settled already");
        ProofBody body = proof.body();
        Parallel.Results<Challenge.Validator, ValidationTicket> asked = peers.parallel()
                .each(
                        challenge.validators().stream()
                                .filter(validator -> !tickets.containsKey(validator))
                                .toList(),
                        validator -> ask(validator, body));
        tickets.putAll(asked.values());
        long passes =
                tickets.values().stream().filter(ValidationTicket::success).count();
        boolean decided =
                passes >= challenge.majority() || passes + asked.failures().size() < challenge.majority();
        if (!decided || tickets.size() < challenge.majority()) {
            throw asked.failures().values().iterator().next();
        }
        return new Input.ChallengeResponse(challenge.id(), List.copyOf(tickets.values()), proof.isMissing());
    }

    /** May be called while {@link #run} is under way or waiting to start. */
    void abandon() {
        abandoned = true;
        proof.stopReading();
    }

    private ValidationTicket ask(Challenge.Validator validator, ProofBody body) {
        ValidationTicket ticket = peers.validator(validator).validate(body);
        ShardproofException.require(
                ticket.validatorId().equals(validator.id()) && ticket.isFor(challenge),
                ErrorCode.INVALID_SIGNATURE,
                validator.url() + ": sent an invalid ticket");
        return ticket;
    }
}
