package org.shardproof.blobber.challenge;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/** Polls for challenges, proves each once, collects its validators' tickets, and submits them until they are settled. */
public final class ChallengeResponder {
    /** The ledger takes ten pending transactions from a wallet; health checks and markers need some of them. */
    private static final int SUBMITTED_AT_ONCE = 5;

    private final NodeContext node;
    private final AnswerRepository answers;
    private final ProofRunner proofs;
    private final TransactionSender transactions;
    private final Predicate<AllocationId> isExcused;
    /**
     * For each challenge that is undecided because validators do not answer: its passing tickets, and how many were
     * sent to the ledger.
     */
    private final Map<String, List<ValidationTicket>> passes = new LinkedHashMap<>();

    private final Map<String, Integer> passesSent = new HashMap<>();

    /** {@code isExcused} says whether what the blobber lacks of an allocation has been, or will be, reported as a loss. */
    public ChallengeResponder(
            NodeContext node, AnswerRepository answers, ProofRunner proofs, Predicate<AllocationId> isExcused) {
        this.node = node;
        this.answers = answers;
        this.proofs = proofs;
        this.isExcused = isExcused;
        this.transactions = new TransactionSender(node.ledger());
    }

    /** Returns whether any challenge is open. */
    public boolean step() {
        List<Challenge> open = openChallenges();
        // A ledger that is restored from a backup has challenges open again that were settled since.
        List<AnswerEntity> unseen = open.stream()
                .filter(challenge -> answers.find(challenge.id())
                        .filter(row -> row.timing().outcome() == null)
                        .isEmpty())
                .map(challenge -> new AnswerEntity(challenge, node.clock().millis()))
                .toList();
        if (!unseen.isEmpty()) {
            answers.save(unseen);
        }
        try {
            proofs.advance(
                    open.stream()
                            .filter(challenge ->
                                    !answers.find(challenge.id()).orElseThrow().isAnswered())
                            .toList(),
                    this::store);
        } finally {
            submitAndClose(open.stream().collect(Collectors.toMap(Challenge::id, Challenge::allocationId)));
        }
        return !open.isEmpty();
    }

    /** The latest records, newest first, or that of one challenge. */
    public List<ChallengeTiming> timings(String challengeId, int limit) {
        return (challengeId.isEmpty() ? answers.latest(limit).stream() : answers.find(challengeId).stream())
                .map(AnswerEntity::timing)
                .toList();
    }

    /** A settled challenge is never open again, so forgetting it cannot make it be done twice. */
    public void forgetOld() {
        timings("", 1).stream()
                .findFirst()
                .map(newest -> newest.round() - node.settings().get(Setting.RETENTION_ROUNDS))
                .filter(cut -> cut > 0)
                .ifPresent(answers::deleteSettledBefore);
    }

    /** Reads every page, oldest first, since slow challenges could fill the first page and hide the rest. */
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

    /** While validators are away the same attempt ends in the same way at every poll, which is stored once. */
    private void store(Challenge challenge, TicketCollector.Result result) {
        passes.put(
                challenge.id(),
                result.response().validationTickets().stream()
                        .filter(ticket -> ticket.success() && !result.isFinal())
                        .toList());
        if (result.isFinal()
                || answers.find(challenge.id()).orElseThrow().timing().result() != result.majority()) {
            answers.update(challenge.id(), row -> row.attempted(result));
        }
    }

    /** Closes what the ledger has settled, and submits the oldest of the answers that it has not. */
    private void submitAndClose(Map<String, AllocationId> openAllocations) {
        Set<String> openIds = openAllocations.keySet();
        List<AnswerEntity> unsettled = answers.unsettled();
        Stream<Runnable> closings = unsettled.stream()
                .filter(answer -> !openIds.contains(answer.challengeId()))
                .map(answer -> () -> close(answer.challengeId()));
        Stream<Runnable> submissions = unsettled.stream()
                .filter(answer -> openIds.contains(answer.challengeId()) && answer.isAnswered())
                // The repair ends such a challenge without a slash.
                .filter(answer -> answer.timing().result() == Majority.PASSED
                        || !isExcused.test(requireNonNull(openAllocations.get(answer.challengeId()))))
                .limit(SUBMITTED_AT_ONCE)
                .map(answer -> () -> submit(answer));
        BestEffort.forEach(
                Stream.concat(Stream.concat(submissions, closings), Stream.of(() -> sendPasses(openIds)))
                        .toList(),
                Runnable::run);
    }

    /** Sends the passing tickets of one undecided challenge in each step, so that answers are not delayed. */
    private void sendPasses(Set<String> openIds) {
        passes.keySet().retainAll(openIds);
        passesSent.keySet().retainAll(openIds);
        passes.entrySet().stream()
                .filter(held -> held.getValue().size() > passesSent.getOrDefault(held.getKey(), 0))
                .findFirst()
                .ifPresent(held -> {
                    node.ledger().submit(new Input.ShowTickets(held.getKey(), held.getValue()));
                    passesSent.put(held.getKey(), held.getValue().size());
                });
    }

    private void submit(AnswerEntity answer) {
        transactions.send(answer.challengeId(), answer.response());
        if (answer.timing().submitted() == 0) {
            answers.update(
                    answer.challengeId(), row -> row.submitted(node.clock().millis()));
        }
    }

    /** A challenge that the ledger no longer has counts as cancelled. */
    private void close(String challengeId) {
        Optional<Challenge> known =
                ShardproofException.ifFound(() -> node.ledger().challenge(node.id(), challengeId));
        Outcome outcome = known.isPresent() ? known.get().outcome() : Outcome.CANCELLED;
        if (outcome != null) {
            answers.update(challengeId, row -> row.settle(outcome, node.clock().millis()));
            transactions.forget(challengeId);
        }
    }
}
