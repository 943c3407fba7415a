package org.shardproof.validator;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/**
 * Follows the availability challenges that this validator is a committee member for, and asks the other members for their ballots. It
 * keeps them in memory only: after a restart it checks each piece again, and at worst goes unpaid.
 */
public final class AvailabilityVoter {
    /** Waiting this long lets what is quick be acted on in the step that began it. */
    private static final long WAIT_MILLIS = 300;

    private final NodeContext node;
    private final VoteKey key;
    private final TransactionSender sender;
    private final Map<String, VotingSession> sessions = new ConcurrentHashMap<>();
    private final Map<PieceChallenge.Party, CompletableFuture<Boolean>> asked = new HashMap<>();

    AvailabilityVoter(NodeContext node, VoteKey key) {
        this.node = node;
        this.key = key;
        this.sender = new TransactionSender(node.ledger());
    }

    public Ballot.Batch ballots() {
        return new Ballot.Batch(sessions.values().stream()
                .flatMap(session -> session.ballot().stream())
                .toList());
    }

    /** Returns whether any is open. */
    boolean step() {
        List<SignedChallenge> open = node.ledger().openAvailability(node.id(), sessions.keySet()).stream()
                .filter(signed -> sessions.containsKey(signed.challenge().id())
                        || (node.ledger().key().signed(signed)
                                && signed.challenge().seatOf(node.id()) >= 0))
                .toList();
        Set<String> ids = open.stream().map(signed -> signed.challenge().id()).collect(Collectors.toSet());
        sessions.keySet().stream().filter(id -> !ids.contains(id)).toList().forEach(id -> {
            sessions.remove(id);
            sender.forget(id);
        });
        await(open.stream()
                .filter(signed -> !sessions.containsKey(signed.challenge().id()))
                .map(this::begin)
                .toList());

        asked.values().removeIf(CompletableFuture::isDone);
        await(open.stream()
                .flatMap(signed -> signed.challenge().committee().stream())
                .map(PieceChallenge.Member::validator)
                .distinct()
                .filter(member -> !member.id().equals(node.id()) && !asked.containsKey(member))
                .map(member -> asked.computeIfAbsent(member, this::ask))
                .toList());
        BestEffort.forEach(
                sessions.values(),
                session -> session.advance(node.clock().instant())
                        .ifPresent(call -> sender.send(session.challenge().id(), call)));
        return !open.isEmpty();
    }

    private CompletableFuture<Boolean> begin(SignedChallenge signed) {
        String id = signed.challenge().id();
        VotingSession session =
                new VotingSession(signed, node.wallet(), node.settings().period(Setting.AVAILABILITY_PATIENCE_MILLIS));
        PieceCheck check = new PieceCheck(
                signed,
                node.clients().pieces(signed),
                node.settings().period(Setting.AVAILABILITY_TIMEOUT_MILLIS),
                () -> sessions.containsKey(id));
        byte[] salt = new byte[Hashes.BYTES];
        node.random().nextBytes(salt);
        sessions.put(id, session);
        try {
            return node.clients().parallel().start(() -> {
                session.checked(check.run(), key, Hashes.hex(salt));
                return true;
            });
        } catch (ShardproofException noThread) {
            // The next step begins it again.
            sessions.remove(id);
            return CompletableFuture.failedFuture(noThread);
        }
    }

    /** A member that does not answer is simply asked again. */
    private CompletableFuture<Boolean> ask(PieceChallenge.Party member) {
        return node.clients().parallel().start(() -> {
            for (Ballot ballot : node.clients()
                    .validator(new Challenge.Validator(member.id(), member.url()))
                    .ballots()) {
                VotingSession session = sessions.get(ballot.challengeId());
                if (session != null && session.challenge().seatOf(member.id()) >= 0) {
                    session.receive(session.challenge().seatOf(member.id()), ballot);
                }
            }
            return true;
        });
    }

    private static void await(List<CompletableFuture<Boolean>> work) {
        CompletableFuture.allOf(work.toArray(CompletableFuture<?>[]::new))
                .handle((none, failure) -> true)
                .completeOnTimeout(false, WAIT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }
}
