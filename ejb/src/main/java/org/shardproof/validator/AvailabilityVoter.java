package org.shardproof.validator;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/**
 * Follows the availability challenges that this validator sits on, and asks the other members for their ballots. It
 * keeps them in memory only: after a restart it checks each piece again, and at worst goes unpaid.
 */
public final class AvailabilityVoter {
    /** Waiting this long lets what is quick be acted on in the step that began it. */
    private static final long WAIT_MILLIS = 300;

    private final NodeContext node;
    private final VoteKey key;
    private final TransactionSender outbox;
    private final Map<String, VotingSession> sittings = new ConcurrentHashMap<>();
    private final Map<PieceChallenge.Party, CompletableFuture<Boolean>> asked = new HashMap<>();

    AvailabilityVoter(NodeContext node, VoteKey key) {
        this.node = node;
        this.key = key;
        this.outbox = new TransactionSender(node.ledger());
    }

    public Ballot.Box ballots() {
        return new Ballot.Box(sittings.values().stream()
                .flatMap(sitting -> sitting.ballot().stream())
                .toList());
    }

    /** Returns whether any is open. */
    boolean step() {
        List<SignedChallenge> open = node.ledger().openAvailability(node.id(), sittings.keySet()).stream()
                .filter(summons -> sittings.containsKey(summons.challenge().id())
                        || (node.ledger().key().signed(summons)
                                && summons.challenge().seatOf(node.id()) >= 0))
                .toList();
        Set<String> ids = open.stream().map(summons -> summons.challenge().id()).collect(Collectors.toSet());
        sittings.keySet().stream().filter(id -> !ids.contains(id)).toList().forEach(id -> {
            sittings.remove(id);
            outbox.forget(id);
        });
        await(open.stream()
                .filter(summons -> !sittings.containsKey(summons.challenge().id()))
                .map(this::begin)
                .toList());

        asked.values().removeIf(CompletableFuture::isDone);
        await(open.stream()
                .flatMap(summons -> summons.challenge().committee().stream())
                .map(PieceChallenge.Member::validator)
                .distinct()
                .filter(member -> !member.id().equals(node.id()) && !asked.containsKey(member))
                .map(member -> asked.computeIfAbsent(member, this::ask))
                .toList());
        BestEffort.forEach(
                sittings.values(),
                sitting -> sitting.advance(node.clock().instant())
                        .ifPresent(call -> outbox.send(sitting.challenge().id(), call)));
        return !open.isEmpty();
    }

    private CompletableFuture<Boolean> begin(SignedChallenge summons) {
        String id = summons.challenge().id();
        VotingSession sitting =
                new VotingSession(summons, node.wallet(), node.settings().period(Setting.AVAILABILITY_PATIENCE_MILLIS));
        PieceCheck check = new PieceCheck(
                summons,
                node.clients().pieces(summons),
                node.settings().period(Setting.AVAILABILITY_TIMEOUT_MILLIS),
                () -> sittings.containsKey(id));
        byte[] salt = new byte[Hashes.BYTES];
        node.random().nextBytes(salt);
        sittings.put(id, sitting);
        return node.clients().parallel().start(() -> {
            sitting.checked(check.run(), key, Hashes.hex(salt));
            return true;
        });
    }

    /** A member that does not answer is simply asked again. */
    private CompletableFuture<Boolean> ask(PieceChallenge.Party member) {
        return node.clients().parallel().start(() -> {
            for (Ballot ballot : node.clients()
                    .validator(new Challenge.Validator(member.id(), member.url()))
                    .ballots()) {
                VotingSession sitting = sittings.get(ballot.challengeId());
                if (sitting != null && sitting.challenge().seatOf(member.id()) >= 0) {
                    sitting.hear(sitting.challenge().seatOf(member.id()), ballot);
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
