package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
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
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;

/** Availability challenges, with the deployed validators doing the fetching, voting and submitting. */
@Order(7)
class AvailabilityIT extends SdkFixture {
    private enum Fault {
        CORRUPT_PIECE(Finding.BAD_PIECE),
        MISSING_PIECE(Finding.MISSING),
        FORGED_MANIFEST(Finding.BAD_MANIFEST);

        private final Finding finding;

        Fault(Finding finding) {
            this.finding = finding;
        }
    }

    private record Case(Fault fault, int slot, Storage storage, PieceChallenge challenge) {}

    private PieceChallenge challenge(String allocationId, String remote, int slot) {
        Input request =
                new Input.ChallengeAvailability(allocationId, RemotePath.lookupHash(allocationId, remote), slot, 0L);
        return Json.parse(net.ledger.execute(request, AvailabilityRules.FEE), PieceChallenge.class);
    }

    private Replies.Availability ended(PieceChallenge challenge) {
        TestNetwork.await(
                "the challenge to end",
                () -> net.ledger.availability(challenge.id()).result() != null);
        return net.ledger.availability(challenge.id());
    }

    private static Wallet walletOf(String node) {
        return WalletFile.read(SharedServer.HOME.nodeWallet(node));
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

    @Test
    void eachFaultOfAPrimaryAndOfASecondaryIsAttestedSlashedAndRepaired() throws IOException {
        Path victim = TestFiles.random(directory.resolve("files/victim"), 100_000);
        // So that proof challenges, which could have the slot rebuilt first, all but never fall on the victim.
        TestFiles.random(directory.resolve("files/ballast"), 12_000_000);
        try (Shardproof sdk = TestNetwork.sdk(net.owner)) {
            List<Storage> storages = net
                    .clients
                    .parallel()
                    .each(List.of(Fault.values()), fault -> {
                        Storage storage = sdk.createAllocation(
                                new Layout(2, 1), 1L << 30, AllocationOption.PRIMARY, AllocationOption.PLAIN);
                        storage.put(directory.resolve("files"), "/", Progress.NONE);
                        net.awaitSealed(storage.id());
                        return storage;
                    })
                    .values()
                    .values()
                    .stream()
                    .toList();
            List<Case> cases = new ArrayList<>();
            for (Fault fault : Fault.values()) {
                Storage storage = storages.get(fault.ordinal());
                for (int slot : List.of(Layout.PRIMARY, 1)) {
                    damage(
                            net.shardFile(storage.id(), "/victim", slot),
                            slot == 1 ? 50_000 : 100_000,
                            fault,
                            slot != 1);
                    cases.add(new Case(fault, slot, storage, challenge(storage.id(), "/victim", slot)));
                }
            }

            for (Case found : cases) {
                Replies.Availability verdict = ended(found.challenge());
                assertThat(verdict)
                        .as(found.fault() + " in slot " + found.slot())
                        .extracting(Replies.Availability::result, Replies.Availability::finding)
                        .containsExactly(AvailabilityVerdict.Result.UNAVAILABLE, found.fault().finding);
                verdict.certificate().check(net.ledgerKey);
                assertThat(verdict.certificate().slashed()).isEqualTo(Coins.CREDIT);
                assertThat(net.node(found.challenge().blobber().name()).slashed())
                        .isGreaterThanOrEqualTo(Coins.CREDIT);
            }
            for (Case found : cases) {
                TestNetwork.await(
                        "slot " + found.slot() + " to be rebuilt",
                        () -> net.ledger.repairs(found.storage().id()).stream()
                                .anyMatch(repair -> repair.order().slot() == found.slot()
                                        && repair.state().compareTo(Repair.State.ORDERED) > 0
                                        && repair.marker() != null));
            }
            for (Storage storage : storages) {
                assertThat(Arrays.copyOf(
                                Files.readAllBytes(net.shardFile(storage.id(), "/victim", Layout.PRIMARY)), 100_000))
                        .isEqualTo(Files.readAllBytes(victim));
            }
            assertThat(ended(challenge(storages.get(0).id(), "/victim", Layout.PRIMARY))
                            .result())
                    .isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
            storages.parallelStream().forEach(storage -> storage.rental().end());
        }
    }

    @Test
    void anyWalletChallengesAnHonestBlobberAndGetsACertificateThatHoldsOffline() throws IOException {
        stored("honest", 3L * SEGMENT);
        Path saved = directory.resolve("certificate.json");
        long slashed = net.node(net.slot(5).name()).slashed();

        Cli.SHARED
                .run("challenge", "/honest", "--allocation", net.storage.id())
                .assertOneLineFailure("only the allocation's owner");
        JsonNode verdict = Cli.SHARED
                .run(
                        "challenge",
                        "--allocation",
                        net.storage.id(),
                        "--blobber",
                        net.slot(5).name(),
                        "--out",
                        saved,
                        "--json")
                .json();

        assertThat(verdict.get("result").asText()).isEqualTo("available");
        assertThat(net.node(net.slot(5).name()).slashed()).isEqualTo(slashed);
        assertThat(net.ledger.status("").validators())
                .filteredOn(validator -> validator.earned() >= AvailabilityRules.FEE / 5)
                .hasSizeGreaterThanOrEqualTo(3);
        Cli offline = Cli.SHARED.with("SHARDPROOF_HOME", directory.resolve("nothing"));
        assertThat(offline.run("verify-certificate", saved, "--ledger-key", net.ledgerKey.hex())
                        .succeeded()
                        .out())
                .contains("genuine", "available", "of slot 5", "only to its owner");
        Files.writeString(saved, Files.readString(saved).replace("\"slot\" : 5", "\"slot\" : 4"));
        offline.run("verify-certificate", saved, "--ledger-key", net.ledgerKey.hex())
                .assertOneLineFailure("was altered");
        TestNetwork.await(
                "a challenge that the ledger drew to pass",
                () -> net.ledger.availabilities(50).stream()
                        .anyMatch(found -> found.challenge().trigger() == PieceChallenge.Trigger.DRAWN
                                && found.result() == AvailabilityVerdict.Result.AVAILABLE));
    }

    @Test
    void oneValidatorThatLiesOrIsSilentChangesNothingAndTwoSilentOnesLetItExpire() throws IOException {
        stored("votes", SEGMENT);
        net.awaitSealed();
        NodeInfo fourth = net.node("validator-4");
        long slashed = net.node(net.slot(0).name()).slashed();
        net.setRunning("validator-4", false);
        Replies.Availability silent = ended(challenge(net.storage.id(), "/votes", 0));

        HttpServer liar = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        AtomicLong lies = new AtomicLong();
        liar.createContext("/v1/availability/ballots", exchange -> lies.addAndGet(lie(exchange)));
        liar.start();
        Replies.Availability lied;
        try {
            moveTo(fourth, "http://127.0.0.1:" + liar.getAddress().getPort());
            lied = ended(challenge(net.storage.id(), "/votes", 0));
        } finally {
            moveTo(fourth, fourth.url());
            liar.stop(0);
        }
        assertThat(lies).hasPositiveValue();
        assertThat(List.of(silent, lied)).allSatisfy(verdict -> {
            assertThat(verdict.result()).isEqualTo(AvailabilityVerdict.Result.AVAILABLE);
            assertThat(verdict.certificate().attestation().signers()).containsExactly(0, 1, 2);
            assertThat(verdict.rewards())
                    .hasSize(4)
                    .noneMatch(reward -> reward.id().equals(fourth.id()));
        });

        net.setRunning("validator-3", false);
        long balance = net.ledger.chain().account(net.owner.id()).balance();
        PieceChallenge unjudged = challenge(net.storage.id(), "/votes", 0);
        assertForgeriesAreRefused(unjudged, silent.certificate().summons());
        assertThat(ended(unjudged).result()).isEqualTo(AvailabilityVerdict.Result.EXPIRED);
        assertThat(net.ledger.chain().account(net.owner.id()).balance()).isEqualTo(balance);
        assertThat(net.node(net.slot(0).name()).slashed()).isEqualTo(slashed);
    }

    /** While the challenge waits in vain for a quorum. */
    private void assertForgeriesAreRefused(PieceChallenge challenge, SignedChallenge other) {
        Wallet submitter = walletOf("validator-4");
        SignedChallenge summons = net.ledger.openAvailability(submitter.id(), Set.of()).stream()
                .filter(open -> open.challenge().id().equals(challenge.id()))
                .findFirst()
                .orElseThrow();
        BiFunction<Integer, SignedChallenge, String> vote =
                (seat, on) -> new VoteKey(walletOf("validator-" + (seat + 1))).sign(on.voteDigest(false, ""));
        BiConsumer<List<Integer>, List<String>> attest = (seats, votes) -> net.clients(submitter, TestNetwork.HTTP)
                .ledger()
                .execute(new Input.AttestAvailability(
                        new Attestation(challenge.id(), false, "", seats, VoteKey.aggregate(votes)),
                        List.of("", "", ""),
                        List.of(),
                        null));

        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "each once",
                () -> attest.accept(
                        List.of(2, 3, 3),
                        List.of(vote.apply(2, summons), vote.apply(3, summons), vote.apply(3, summons))));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "for this challenge",
                () -> attest.accept(
                        List.of(1, 2, 3),
                        List.of(vote.apply(1, other), vote.apply(2, summons), vote.apply(3, summons))));

        Wallet newcomer = Wallet.generate(new Random(5));
        VoteKey.Claim own = new VoteKey(newcomer).claim();
        net.operator.ledger().execute(new Input.AdmitNode(newcomer.id(), Role.VALIDATOR));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "proof of possession",
                () -> net.clients(newcomer, TestNetwork.HTTP)
                        .ledger()
                        .execute(new Input.AddValidator(
                                "newcomer",
                                new VoteKey.Claim(own.key(), own.binding(), own.binding()),
                                NodeSettings.initial("http://127.0.0.1/none", "", net.owner.id(), null))));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_OPERATION,
                "this validator",
                () -> net.clients(newcomer, TestNetwork.HTTP).pieces(summons).piece(Duration.ofSeconds(30)));
    }

    private void moveTo(NodeInfo validator, String url) {
        net.operator
                .ledger()
                .execute(new Input.UpdateValidatorSettings(
                        validator.id(), new NodeSettings(url, null, null, null, null, null, false)));
    }

    /** With validator-4's keys, says of every piece that it is unavailable. Returns how many ballots that was. */
    private int lie(HttpExchange exchange) throws IOException {
        Wallet wallet = walletOf("validator-4");
        String salt = Hashes.sha3("salt");
        List<Ballot> ballots = net.ledger.openAvailability(wallet.id(), Set.of()).stream()
                .map(summons -> new Ballot(
                        summons.challenge().id(),
                        summons.commitment(wallet.id(), false, "", salt),
                        CommitmentList.of(summons.challenge().id(), List.of("", "", "", ""), wallet),
                        new Ballot.Vote(false, "", salt, new VoteKey(wallet).sign(summons.voteDigest(false, "")))))
                .toList();
        try (exchange) {
            byte[] body = Json.bytes(new Ballot.Batch(ballots));
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
        return ballots.size();
    }
}
