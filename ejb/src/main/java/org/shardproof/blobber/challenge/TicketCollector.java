package org.shardproof.blobber.challenge;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.ProofBody;
import org.shardproof.core.proof.ValidationTicket;

/** Sends one proof to its validators and keeps their tickets. Each run asks only those that have not answered. */
final class TicketCollector {
    private static final Logger LOG = Logger.getLogger(TicketCollector.class.getName());
    private static final long STRAGGLER_MILLIS = 500;

    /**
     * The tickets so far, their majority, and the time of each stage. The result is not final while validators that
     * have not answered could still change it; {@code noAnswer} then has the failure of one of them.
     */
    record Result(
            Input.ChallengeResponse response,
            Majority majority,
            @Nullable ShardproofException noAnswer,
            long started,
            long proved,
            long validated) {
        boolean isFinal() {
            return noAnswer == null;
        }
    }

    private final Challenge challenge;
    private final PendingProof proof;
    private final NodeClients clients;
    private final Map<Challenge.Validator, ValidationTicket> tickets = new ConcurrentHashMap<>();
    private volatile boolean abandoned;

    TicketCollector(Challenge challenge, PendingProof proof, NodeClients clients) {
        this.challenge = challenge;
        this.proof = proof;
        this.clients = clients;
    }

    PendingProof proof() {
        return proof;
    }

    Result run() {
        ShardproofException.require(!abandoned, ErrorCode.INVALID_OPERATION, "the challenge is settled already");
        long started = clients.clock().millis();
        ProofBody body = proof.body();
        long proved = clients.clock().millis();

        CompletableFuture<Boolean> passed = new CompletableFuture<>();
        List<CompletableFuture<Boolean>> asked = challenge.validators().stream()
                .filter(validator -> !tickets.containsKey(validator))
                .map(validator -> clients.parallel().start(() -> {
                    tickets.put(validator, ask(validator, body));
                    return majority(List.copyOf(tickets.values())) == Majority.PASSED && passed.complete(true);
                }))
                .toList();
        CompletableFuture<Boolean> all = CompletableFuture.allOf(asked.toArray(CompletableFuture<?>[]::new))
                .handle((none, failure) -> true);
        // A validator that hangs must not hold up a pass, and with it every challenge that waits behind this one.
        CompletableFuture.anyOf(all, passed).join();
        all.completeOnTimeout(false, STRAGGLER_MILLIS, TimeUnit.MILLISECONDS).join();

        List<ValidationTicket> held = List.copyOf(tickets.values());
        Majority majority = majority(held);
        long couldPass = challenge.validators().size()
                - held.stream().filter(ticket -> !ticket.success()).count();
        boolean decided =
                majority == Majority.PASSED || (majority == Majority.FAILED && couldPass < challenge.majority());
        return new Result(
                new Input.ChallengeResponse(challenge.id(), held, proof.isMissing()),
                majority,
                decided ? null : firstFailure(asked),
                started,
                proved,
                clients.clock().millis());
    }

    /** May be called while {@link #run} is under way or waiting to start. */
    void abandon() {
        abandoned = true;
        proof.stopReading();
    }

    private Majority majority(List<ValidationTicket> held) {
        return Majority.of(held, challenge.validators().size());
    }

    private ValidationTicket ask(Challenge.Validator validator, ProofBody body) {
        ValidationTicket ticket = clients.validator(validator).validate(body);
        ShardproofException.require(
                ticket.validatorId().equals(validator.id()) && ticket.isFor(challenge),
                ErrorCode.INVALID_SIGNATURE,
                validator.url() + ": sent an invalid ticket");
        if (!ticket.success()) {
            LOG.warning(validator.url() + " refused the proof for challenge " + challenge.id() + ": "
                    + ErrorBody.shorten(ticket.message()).replaceAll("\\p{Cntrl}", "?"));
        }
        // The ticket goes into the public log, and the reason may name a file.
        return ticket.bare();
    }

    private static ShardproofException firstFailure(List<CompletableFuture<Boolean>> asked) {
        try {
            asked.forEach(Parallel::await);
        } catch (ShardproofException e) {
            return e;
        }
        throw new IllegalStateException("all validators answered, and yet nothing is decided");
    }
}
