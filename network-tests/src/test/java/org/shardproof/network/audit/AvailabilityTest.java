package org.shardproof.network.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.CommitmentList;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;

/** Availability challenges, with the validators doing the fetching, voting and submitting. */
class AvailabilityTest extends StorageFixture {
    private enum Fault {
        CORRUPT_PIECE(Finding.BAD_PIECE),
        MISSING_PIECE(Finding.MISSING),
        FORGED_MANIFEST(Finding.BAD_MANIFEST);

        private final Finding finding;

        Fault(Finding finding) {
            this.finding = finding;
        }
    }

    @Override
    protected Map<Setting, Long> settings() {
        return Map.of(Setting.AVAILABILITY_DEADLINE_ROUNDS, 20L);
    }

    /** The victim is one segment, so a forger has one hash to replace. */
    private static void damage(Path shard, int size, Fault fault, boolean primary) throws IOException {
        byte[] stored = Files.readAllBytes(shard);
        stored[5] ^= 1;
        if (fault == Fault.FORGED_MANIFEST) {
            System.arraycopy(
                    Hashes.sha256(Arrays.copyOf(stored, size)),
                    0,
                    stored,
                    primary ? stored.length - 17 - Hashes.BYTES : size,
                    Hashes.BYTES);
        }
        Files.write(shard, stored);
        if (fault == Fault.MISSING_PIECE) {
            Files.delete(shard);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFaultOfAPrimaryAndOfASecondaryIsAttestedSlashedAndRepaired(Fault fault) throws IOException {
        use(net.newOwner(new Layout(2, 1), AllocationOption.PRIMARY, AllocationOption.PLAIN));
        Path victim = stored("victim", 100_000);
        owner.awaitConfirmed();
        List<PieceChallenge> challenges = new ArrayList<>();
        for (int slot : List.of(Layout.PRIMARY, 1)) {
            damage(owner.shardFile("/victim", slot), slot == 1 ? 50_000 : 100_000, fault, slot != 1);
            challenges.add(owner.challengePiece("/victim", slot));
        }

        for (PieceChallenge challenge : challenges) {
            Replies.Availability verdict = owner.awaitVerdict(challenge);
            assertThat(verdict)
                    .as(challenge.blobber().name())
                    .extracting(Replies.Availability::result, Replies.Availability::finding)
                    .containsExactly(AvailabilityVerdict.Result.UNAVAILABLE, fault.finding);
            verdict.certificate().check(net.ledgerKey);
            assertThat(verdict.certificate().slashed()).isEqualTo(Coins.CREDIT);
            assertThat(net.node(challenge.blobber().name()).info().slashed()).isEqualTo(Coins.CREDIT);
        }
        owner.awaitRepair(Layout.PRIMARY);
        owner.awaitRepair(1);

        assertThat(Arrays.copyOf(Files.readAllBytes(owner.shardFile("/victim", Layout.PRIMARY)), 100_000))
                .isEqualTo(Files.readAllBytes(victim));
        assertThat(owner.awaitVerdict(owner.challengePiece("/victim", Layout.PRIMARY))
                        .result())
                .isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
    }

    @Test
    void aPieceOfAPackThatIsMissingIsAttestedAndRebuilt() throws IOException {
        Path file = stored("packed", 100_000);
        String pack = owner.objectOf("/packed");
        owner.awaitConfirmed();
        Files.delete(owner.shardFile(pack, 1));

        assertThat(owner.awaitVerdict(owner.challengePiece(pack, 1)))
                .extracting(Replies.Availability::result, Replies.Availability::finding)
                .containsExactly(AvailabilityVerdict.Result.UNAVAILABLE, Finding.MISSING);
        owner.awaitRepair(1);

        owner.stopHolders(0, 2);
        assertThat(fetched("/packed")).hasSameBinaryContentAs(file);
    }

    @Test
    void anyWalletChallengesAnHonestBlobberAndGetsACertificateThatHoldsOffline() throws IOException {
        stored("honest", 3L * SEGMENT);
        TestCli cli = net.cli(directory.resolve("home"), net.newWallet(Scheme.ED25519));
        Path saved = directory.resolve("certificate.json");

        cli.run("challenge", "/honest", "--allocation", storage.id())
                .assertOneLineFailure("only the allocation's owner");
        JsonNode verdict = cli.run(
                        "challenge",
                        "--allocation",
                        storage.id(),
                        "--blobber",
                        owner.slot(5).name(),
                        "--out",
                        saved,
                        "--json")
                .json();

        assertThat(verdict.get("result").asText()).isEqualTo("available");
        assertThat(owner.holder(5).info().slashed()).isZero();
        assertThat(owner.ledger.status("").validators())
                .filteredOn(validator -> validator.earned() >= AvailabilityRules.FEE / 5)
                .hasSizeGreaterThanOrEqualTo(3);
        TestCli offline = new TestCli(directory.resolve("nothing"));
        assertThat(offline.run("verify-certificate", saved, "--ledger-key", net.ledgerKey.hex())
                        .succeeded()
                        .out())
                .contains("genuine", "available", "of slot 5", "only to its owner");
        Files.writeString(saved, Files.readString(saved).replace("\"slot\" : 5", "\"slot\" : 4"));
        offline.run("verify-certificate", saved, "--ledger-key", net.ledgerKey.hex())
                .assertOneLineFailure("was altered");
    }

    @Test
    void theLedgerDrawsChallengesByItself() throws IOException {
        stored("drawn", SEGMENT);
        owner.awaitConfirmed();

        net.set(Setting.AVAILABILITY_GAP_ROUNDS, 10);

        net.await(
                "a challenge that the ledger drew to pass",
                () -> owner.ledger.availabilities(Listing.latest(50)).stream()
                        .anyMatch(found -> found.challenge().trigger() == PieceChallenge.Trigger.DRAWN
                                && found.result() == AvailabilityVerdict.Result.AVAILABLE));
    }

    @Test
    void oneValidatorThatLiesOrIsSilentChangesNothingAndTwoSilentOnesLetItExpire() throws IOException {
        stored("votes", SEGMENT);
        String pack = owner.objectOf("/votes");
        owner.awaitConfirmed();
        NodeInfo fourth = net.node("validator-4").info();

        net.node("validator-4").stop();
        Replies.Availability silent = owner.awaitVerdict(owner.challengePiece(pack, 0));

        AtomicLong lies = new AtomicLong();
        net.node("validator-4")
                .intercept(routes -> call -> calls(call, "availability/ballots") ? lie(lies) : routes.send(call));
        Replies.Availability lied = owner.awaitVerdict(owner.challengePiece(pack, 0));
        assertThat(lies).hasPositiveValue();
        assertThat(List.of(silent, lied)).allSatisfy(verdict -> {
            assertThat(verdict.result()).isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
            assertThat(verdict.certificate().attestation().signers()).containsExactly(0, 1, 2);
            assertThat(verdict.rewards())
                    .hasSize(4)
                    .noneMatch(reward -> reward.id().equals(fourth.id()));
        });

        net.node("validator-3").stop();
        long balance = owner.ledger.chain().account(owner.wallet.id()).balance();
        PieceChallenge unjudged = owner.challengePiece(pack, 0);
        assertForgeriesAreRefused(unjudged, silent.certificate().summons());
        assertThat(owner.awaitVerdict(unjudged).result()).isEqualTo(AvailabilityVerdict.Result.EXPIRED);
        assertThat(owner.ledger.chain().account(owner.wallet.id()).balance()).isEqualTo(balance);
        assertThat(owner.holder(0).info().slashed()).isZero();
    }

    /** While the challenge waits in vain for a quorum. */
    private void assertForgeriesAreRefused(PieceChallenge challenge, SignedChallenge other) {
        Wallet submitter = net.node("validator-4").wallet();
        SignedChallenge summons = owner.ledger.openAvailability(new NodeId(submitter.id()), Set.of()).stream()
                .filter(open -> open.challenge().id().equals(challenge.id()))
                .findFirst()
                .orElseThrow();
        BiFunction<Integer, SignedChallenge, String> vote =
                (seat, on) -> new VoteKey(net.node("validator-" + (seat + 1)).wallet()).sign(on.voteDigest(false, ""));
        BiConsumer<List<Integer>, List<String>> attest = (seats, votes) -> net.clients(submitter)
                .ledger()
                .execute(new Input.AttestAvailability(
                        new Attestation(challenge.id(), false, "", seats, VoteKey.aggregate(votes)),
                        List.of("", "", ""),
                        List.of(),
                        null));

        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "each once",
                () -> attest.accept(
                        List.of(2, 3, 3),
                        List.of(vote.apply(2, summons), vote.apply(3, summons), vote.apply(3, summons))));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "for this challenge",
                () -> attest.accept(
                        List.of(1, 2, 3),
                        List.of(vote.apply(1, other), vote.apply(2, summons), vote.apply(3, summons))));

        Wallet newcomer = Wallet.generate(new Random(5));
        VoteKey.Claim own = new VoteKey(newcomer).claim();
        net.ledger.execute(new Input.AdmitNode(new NodeId(newcomer.id()), Role.VALIDATOR));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "proof of possession",
                () -> net.clients(newcomer)
                        .ledger()
                        .execute(new Input.AddValidator(
                                "newcomer",
                                new VoteKey.Claim(own.key(), own.binding(), own.binding()),
                                NodeSettings.initial("http://newcomer", "", owner.wallet.id(), null))));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "this validator",
                () -> net.clients(newcomer).pieces(summons).piece(Duration.ofSeconds(30)));
    }

    /** With validator-4's keys, says of every piece that it is unavailable. Counts its ballots. */
    private Transport.Reply lie(AtomicLong lies) {
        Wallet wallet = net.node("validator-4").wallet();
        String salt = Hashes.sha3("salt").hex();
        List<Ballot> ballots = owner.ledger.openAvailability(new NodeId(wallet.id()), Set.of()).stream()
                .map(summons -> new Ballot(
                        summons.challenge().id(),
                        summons.commitment(new NodeId(wallet.id()), false, "", salt),
                        CommitmentList.of(summons.challenge().id(), List.of("", "", "", ""), wallet),
                        new Ballot.Vote(false, "", salt, new VoteKey(wallet).sign(summons.voteDigest(false, "")))))
                .toList();
        lies.addAndGet(ballots.size());
        return new Transport.Reply(200, Json.bytes(new Ballot.Batch(ballots)));
    }
}
