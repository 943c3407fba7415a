package org.shardproof.blobber.challenge;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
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
    private static final long STRAGGLER_MILLIS = 500;

    private final Challenge challenge;
    private final Proof proof;
    private final Peers peers;
    private final Map<Challenge.Validator, ValidationTicket> tickets = new ConcurrentHashMap<>();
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
        CompletableFuture<Boolean> passed = new CompletableFuture<>();
        List<CompletableFuture<Boolean>> asked = challenge.validators().stream()
                .filter(validator -> !tickets.containsKey(validator))
                .map(validator -> peers.parallel().start(() -> {
                    tickets.put(validator, ask(validator, body));
                    return passes() >= challenge.majority() && passed.complete(true);
                }))
                .toList();
        CompletableFuture<Boolean> all = CompletableFuture.allOf(asked.toArray(CompletableFuture<?>[]::new))
                .handle((none, failure) -> true);
        // A validator that hangs must not hold up a pass, and with it every challenge that waits behind this one.
        CompletableFuture.anyOf(all, passed).join();
        all.completeOnTimeout(false, STRAGGLER_MILLIS, TimeUnit.MILLISECONDS).join();
        int silent = challenge.validators().size() - tickets.size();
        boolean failed = passes() + silent < challenge.majority() && tickets.size() >= challenge.majority();
        if (passes() < challenge.majority() && !failed) {
            asked.forEach(Parallel::await);
        }
        return new Input.ChallengeResponse(challenge.id(), List.copyOf(tickets.values()), proof.isMissing());
    }

    /** May be called while {@link #run} is under way or waiting to start. */
    void abandon() {
        abandoned = true;
        proof.stopReading();
    }

    private long passes() {
        return tickets.values().stream().filter(ValidationTicket::success).count();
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
