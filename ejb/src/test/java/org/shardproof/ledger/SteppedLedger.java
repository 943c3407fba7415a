package org.shardproof.ledger;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.testing.ManualClock;

/** A real ledger on a real database, whose rounds are made by hand. Its nodes are only wallets. */
final class SteppedLedger implements AutoCloseable {
    static final int HEALTH_WINDOW = 1000;
    static final int DEADLINE = 12;
    static final int SEAL_GRACE = 20;
    static final int OFFLINE_GRACE = 15;
    static final int EXPIRY_GRACE = 30;
    static final long CAPACITY = 1L << 50;
    static final long STAKE = 2_000_000 * Coins.CREDIT;

    enum ValidatorKeys {
        /** The same Ed25519 keys in every test, so that each vote key is made and checked only once. */
        FAST,
        /** Half are bls0chain keys, which are slow to check. With three blobbers, they are those of the stored ledger. */
        MIXED
    }

    private static final Map<String, VoteKey.Claim> CLAIMS = new ConcurrentHashMap<>();

    final Random random = new Random(7);
    final ManualClock clock = new ManualClock();
    final Wallet key = Wallet.generate(random);
    final Wallet operator = Wallet.generate(new Random(8));
    final List<Wallet> blobbers = new ArrayList<>();
    final List<Wallet> validators = new ArrayList<>();
    private final Path directory;
    private final Map<Setting, Long> settings = new HashMap<>(Map.of(
            Setting.HEALTH_WINDOW_ROUNDS,
            (long) HEALTH_WINDOW,
            Setting.CHALLENGE_DEADLINE_ROUNDS,
            (long) DEADLINE,
            Setting.SEAL_GRACE_ROUNDS,
            (long) SEAL_GRACE,
            Setting.OFFLINE_GRACE_ROUNDS,
            (long) OFFLINE_GRACE,
            Setting.CANCEL_GRACE_ROUNDS,
            1L,
            Setting.EXPIRY_GRACE_ROUNDS,
            (long) EXPIRY_GRACE));
    private final Map<String, Role> hosted = new HashMap<>();
    private final Parallel parallel = new Parallel();
    Database database;
    Ledger ledger;
    volatile Transport outside = exchange -> {
        throw new AssertionError("only the sampler calls anybody");
    };

    SteppedLedger(Path directory, int blobberCount, long challengeGap) {
        this(directory, blobberCount, challengeGap, ValidatorKeys.FAST);
    }

    SteppedLedger(Path directory, int blobberCount, long challengeGap, ValidatorKeys keys) {
        this.directory = directory;
        settings.put(Setting.CHALLENGE_GAP_ROUNDS, challengeGap);
        settings.put(Setting.CHALLENGE_PERIOD_ROUNDS, 1_000_000L);
        settings.put(Setting.AVAILABILITY_GAP_ROUNDS, 1_000_000L);
        for (int i = 1; i <= blobberCount; i++) {
            blobbers.add(Wallet.generate(random));
        }
        for (int i = 1; i <= 4; i++) {
            validators.add(
                    keys == ValidatorKeys.FAST
                            ? Wallet.generate(new Random(100 + i))
                            : Wallet.generate(i % 2 == 0 ? Scheme.BLS0CHAIN : Scheme.ED25519, random));
        }
        blobbers.forEach(blobber -> hosted.put(blobber.id(), Role.BLOBBER));
        validators.forEach(validator -> hosted.put(validator.id(), Role.VALIDATOR));
        open();
        for (int i = 1; i <= blobberCount; i++) {
            submit(blobbers.get(i - 1), blobber("blobber-" + i, "http://127.0.0.1/b" + i));
        }
        for (int i = 1; i <= 4; i++) {
            submit(
                    validators.get(i - 1),
                    validator(
                            "validator-" + i,
                            "http://127.0.0.1/v" + i,
                            CLAIMS.computeIfAbsent(
                                    validators.get(i - 1).id(), id -> new VoteKey(wallet(new NodeId(id))).claim())));
        }
        submit(
                operator,
                new Input.Issue(operator.id(), Math.max(100_000_000 * Coins.CREDIT, 2L * blobberCount * STAKE)));
        rounds(1);
        for (List<Wallet> nodes : List.of(blobbers, validators)) {
            // A wallet may have only ten transactions waiting.
            for (int from = 0; from < nodes.size(); from += 10) {
                nodes.subList(from, Math.min(nodes.size(), from + 10))
                        .forEach(node -> submit(
                                operator,
                                Transaction.Draft.call(
                                        new Input.StakePoolLock(
                                                hosted.get(node.id()).providerType(), new NodeId(node.id())),
                                        STAKE)));
                rounds(1);
            }
        }
    }

    Input blobber(String name, String url) {
        return new Input.AddBlobber(name, NodeSettings.initial(url, "", operator.id(), CAPACITY));
    }

    Input validator(String name, String url) {
        return validator(name, url, null);
    }

    Input validator(String name, String url, VoteKey.Claim key) {
        return new Input.AddValidator(name, key, NodeSettings.initial(url, "", operator.id(), null));
    }

    /** Changes a blobber's settings, given as on the wire with single quotes. */
    void set(Wallet blobber, String settings) {
        call(
                operator,
                new Input.UpdateBlobberSettings(
                        new NodeId(blobber.id()), Json.parse(settings.replace('\'', '"'), NodeSettings.class)));
    }

    Wallet funded(long coins) {
        Wallet wallet = Wallet.generate(random);
        call(operator, new Input.Issue(wallet.id(), coins));
        return wallet;
    }

    long height() {
        return ledger.chain().account("").round();
    }

    long balance(Wallet wallet) {
        return ledger.chain().account(wallet.id()).balance();
    }

    LedgerAudit.Report audit() {
        return LedgerAudit.run(ledger.chain().log(), key.publicKey(), null);
    }

    Transaction signed(Wallet sender, long nonce, Input input) {
        return Transaction.call(sender, key.id(), nonce, clock.instant().getEpochSecond(), input);
    }

    Hash submit(Wallet sender, Input input) {
        return submit(sender, Transaction.Draft.call(input, 0));
    }

    Hash submit(Wallet sender, Transaction.Draft draft) {
        return ledger.accept(draft.signedBy(
                        sender,
                        key.id(),
                        ledger.chain().account(sender.id()).nextNonce(),
                        clock.instant().getEpochSecond()))
                .hash();
    }

    /** Runs one call in a round of its own, and throws if it fails. */
    String call(Wallet sender, Input input) {
        return call(sender, Transaction.Draft.call(input, 0));
    }

    String call(Wallet sender, Transaction.Draft draft) {
        Hash hash = submit(sender, draft);
        rounds(1);
        return ledger.chain().confirmation(hash).outputOrThrow();
    }

    void rounds(int count) {
        for (int i = 0; i < count; i++) {
            clock.advance(Duration.ofSeconds(1));
            ledger.makeRound();
        }
    }

    Wallet wallet(NodeId id) {
        return Stream.concat(blobbers.stream(), validators.stream())
                .filter(wallet -> wallet.id().equals(id.hex()))
                .findFirst()
                .orElseThrow();
    }

    List<Challenge> open(Wallet blobber) {
        return ledger.openChallenges(new NodeId(blobber.id()), 0, 50).challenges();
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
        reopen(Map.of());
    }

    void reopen(Map<Setting, Long> changed) {
        ledger.close();
        settings.putAll(changed);
        open();
    }

    /** Whatever a test did, the log must replay to the same books. */
    @Override
    public void close() {
        try {
            audit();
        } finally {
            ledger.close();
            parallel.close();
        }
    }

    private void open() {

        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(key, exchange -> outside.send(exchange), clock),
                parallel,
                "http://127.0.0.1",
                key.publicKey());
        database = Database.open(directory, Role.LEDGER);
        ledger = new Ledger(
                new NodeContext(
                        "ledger",
                        "http://127.0.0.1",
                        directory,
                        new Settings(false, Map.copyOf(settings)),
                        random,
                        clients),
                new Governance(operator.id(), hosted),
                database);
    }
}
