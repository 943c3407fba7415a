package org.shardproof.ledger;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Peer;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.Peers;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.BlobberInfo;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.node.ManualClock;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Setting;
import org.shardproof.node.Settings;

/** A real ledger on a real database, whose rounds are made by hand. Its nodes are only wallets. */
final class SteppedLedger implements AutoCloseable {
    static final int HEALTH_WINDOW = 1000;
    static final int DEADLINE = 12;
    static final int SEAL_GRACE = 20;
    static final int OFFLINE_GRACE = 15;

    final Random random = new Random(7);
    final ManualClock clock = new ManualClock();
    final Wallet key = Wallet.generate(random);
    final Wallet operator = Wallet.generate(new Random(8));
    final List<Wallet> blobbers = new ArrayList<>();
    final List<Wallet> validators = new ArrayList<>();
    private final NodeContext context;
    Ledger ledger;

    SteppedLedger(Path directory, int blobberCount, long challengeGap) {
        Transport none = exchange -> {
            throw new AssertionError("the ledger calls nobody");
        };
        Settings settings = new Settings(
                false,
                Map.of(
                        Setting.HEALTH_WINDOW_ROUNDS, (long) HEALTH_WINDOW,
                        Setting.CHALLENGE_GAP_ROUNDS, challengeGap,
                        Setting.CHALLENGE_DEADLINE_ROUNDS, (long) DEADLINE,
                        Setting.SEAL_GRACE_ROUNDS, (long) SEAL_GRACE,
                        Setting.OFFLINE_GRACE_ROUNDS, (long) OFFLINE_GRACE));
        Peers peers = Peers.of(new Peer.Caller(key, none, clock), new Parallel(), "http://127.0.0.1", key.publicKey());
        context = new NodeContext("ledger", "http://127.0.0.1", directory, settings, random, peers);
        ledger = new Ledger(context);
        for (int i = 1; i <= blobberCount; i++) {
            blobbers.add(Wallet.generate(random));
            submit(
                    blobbers.get(i - 1),
                    new Input.AddBlobber(
                            "blobber-" + i, "http://127.0.0.1/b" + i, new BlobberInfo.StakePool(operator.id())));
        }
        for (int i = 1; i <= 4; i++) {
            validators.add(Wallet.generate(i % 2 == 0 ? Scheme.BLS0CHAIN : Scheme.ED25519, random));
            submit(validators.get(i - 1), new Input.AddValidator("validator-" + i, "http://127.0.0.1/v" + i));
        }
        rounds(1);
    }

    Transaction signed(Wallet sender, long nonce, Input input) {
        return Transaction.call(sender, key.id(), nonce, clock.instant().getEpochSecond(), input);
    }

    String submit(Wallet sender, Input input) {
        return ledger.accept(signed(sender, ledger.account(sender.id()).nextNonce(), input))
                .hash();
    }

    /** Runs one call in a round of its own, and throws if it fails. */
    String call(Wallet sender, Input input) {
        String hash = submit(sender, input);
        rounds(1);
        return ledger.confirmation(hash).outputOrThrow();
    }

    void rounds(int count) {
        for (int i = 0; i < count; i++) {
            clock.advance(Duration.ofSeconds(1));
            ledger.makeRound();
        }
    }

    Wallet wallet(String id) {
        return Stream.concat(blobbers.stream(), validators.stream())
                .filter(wallet -> wallet.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    List<Challenge> open(Wallet blobber) {
        return ledger.openChallenges(blobber.id(), 0, 50).challenges();
    }

    /** Makes rounds until the blobber is challenged. */
    Challenge nextChallenge(Wallet blobber) {
        for (int i = 0; i < 100 && open(blobber).isEmpty(); i++) {
            rounds(1);
        }
        List<Challenge> open = open(blobber);
        return open.get(open.size() - 1);
    }

    /** A ticket from each of the challenge's first validators, with these verdicts. */
    List<ValidationTicket> tickets(Challenge challenge, boolean... passes) {
        return IntStream.range(0, passes.length)
                .mapToObj(i -> ticket(
                        challenge,
                        passes[i],
                        wallet(challenge.validators().get(i).id())))
                .toList();
    }

    static ValidationTicket ticket(Challenge challenge, boolean passes, Wallet validator) {
        return ValidationTicket.issue(
                challenge,
                new Verdict(passes ? Verdict.Code.SUCCESS : Verdict.Code.CHALLENGE_VALIDATION_FAILED, ""),
                1,
                validator);
    }

    Outcome respond(Challenge challenge, List<ValidationTicket> tickets) {
        call(wallet(challenge.blobberId()), new Input.ChallengeResponse(challenge.id(), tickets, false));
        return outcome(challenge);
    }

    Outcome outcome(Challenge challenge) {
        return ledger.challenge(challenge.blobberId(), challenge.id()).outcome();
    }

    void reopen() {
        ledger.close();
        ledger = new Ledger(context);
    }

    @Override
    public void close() {
        ledger.close();
    }
}
