package org.shardproof.validator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.transaction.Input;

/** Four validators' sessions on one challenge, with the ballots carried between them by hand. */
class VotingSessionTest {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final List<Wallet> wallets =
            Stream.of(1, 2, 3, 4).map(seed -> Wallet.generate(new Random(seed))).toList();
    private final SignedChallenge signed = SignedChallenge.of(
            new PieceChallenge(
                    Hashes.sha3("challenge").hex(),
                    1,
                    100,
                    PieceChallenge.Trigger.DRAWN,
                    NodeId.NONE,
                    new PieceChallenge.Party(NodeId.NONE, "", ""),
                    new Piece(AllocationId.NONE, 0, Hash.NONE, 0, 1, 1, Hash.NONE, Hash.NONE, "5a17", Hash.NONE),
                    wallets.stream()
                            .map(wallet -> new PieceChallenge.Member(
                                    new PieceChallenge.Party(new NodeId(wallet.id()), "", ""),
                                    new VoteKey(wallet).claim().key()))
                            .toList()),
            Hashes.sha3("round"),
            Wallet.generate(new Random(5)));
    private final String proof = signed.pieceProof(new byte[] {7});
    private final List<VotingSession> sessions = wallets.stream()
            .map(wallet -> new VotingSession(signed, wallet, PATIENCE))
            .toList();
    private final Map<Integer, Input.AttestAvailability> submitted = new LinkedHashMap<>();
    private Instant now = Instant.EPOCH;

    private void finds(Finding finding, String pieceProof, int... seats) {
        for (int seat : seats) {
            sessions.get(seat)
                    .checked(
                            new PieceCheck.Result(finding, pieceProof),
                            new VoteKey(wallets.get(seat)),
                            Hashes.sha3("salt " + seat).hex());
        }
    }

    /** Each of these hears the others, and then acts. */
    private void exchange(Integer... seats) {
        for (int to : seats) {
            Stream.of(seats)
                    .filter(from -> from != to)
                    .forEach(from -> sessions.get(from)
                            .ballot()
                            .ifPresent(ballot -> sessions.get(to).receive(from, ballot)));
        }
        Stream.of(seats)
                .forEach(seat -> sessions.get(seat).advance(now).ifPresent(call -> submitted.putIfAbsent(seat, call)));
    }

    private Input.AttestAvailability firstSubmission(Integer... seats) {
        for (int second = 0; second < 100 && submitted.isEmpty(); second++) {
            exchange(seats);
            now = now.plusSeconds(1);
        }
        assertThat(submitted).hasSize(1);
        Input.AttestAvailability call = submitted.values().iterator().next();
        call.attestation().check(signed);
        return call;
    }

    private List<Integer> earners(Input.AttestAvailability call) {
        return call.attestation()
                .independent(signed, signed.challenge().asLogged().digest(), call.salts(), call.witnesses());
    }

    @Test
    void whenAllAgreeOneSubmitsWithoutWaiting() {
        finds(Finding.SERVED, proof, 0, 1, 2, 3);

        assertThat(earners(firstSubmission(0, 1, 2, 3))).containsExactly(0, 1, 2, 3);
        assertThat(now).isBefore(Instant.EPOCH.plus(PATIENCE));
    }

    @Test
    void noVoteIsShownBeforeAQuorumHasClosedItsLists() {
        finds(Finding.BAD_PIECE, "", 0, 1, 2, 3);

        exchange(0, 1, 2, 3);
        assertThat(sessions.get(0).ballot().orElseThrow())
                .matches(ballot -> ballot.witness() != null && ballot.vote() == null);
        exchange(0, 1);
        assertThat(sessions.get(0).ballot().orElseThrow().vote()).isNull();
        exchange(0, 2);
        assertThat(sessions.get(0).ballot().orElseThrow().vote()).isNotNull();
    }

    @Test
    void aLiarChangesNothing() {
        finds(Finding.SERVED, proof, 0, 1, 3);
        finds(Finding.MISSING, "", 2);

        Input.AttestAvailability call = firstSubmission(0, 1, 2, 3);

        assertThat(call.attestation().available()).isTrue();
        assertThat(earners(call)).containsExactly(0, 1, 3);
    }

    @Test
    void oneThatGuessesWithoutFetchingIsLeftOut() {
        finds(Finding.SERVED, proof, 1, 2, 3);
        finds(Finding.SERVED, Hashes.hex(Hashes.sha256(new byte[] {7})), 0);

        assertThat(firstSubmission(0, 1, 2, 3).attestation().signers()).containsExactly(1, 2, 3);
    }

    @Test
    void oneSilentValidatorOnlyDelaysAndTwoLeaveNoAttestation() {
        finds(Finding.MISSING, "", 0, 1, 2);
        for (int minute = 0; minute < 5; minute++) {
            exchange(0, 1);
            now = now.plusSeconds(60);
        }
        assertThat(submitted).isEmpty();

        assertThat(earners(firstSubmission(0, 1, 2))).containsExactly(0, 1, 2);
    }

    @Test
    void oneThatWaitsToCopyAVoteEarnsNothing() {
        finds(Finding.SERVED, proof, 0, 1, 2);
        while (sessions.get(0).ballot().orElseThrow().vote() == null) {
            exchange(0, 1, 2, 3);
            now = now.plusSeconds(1);
        }

        finds(Finding.SERVED, sessions.get(0).ballot().orElseThrow().vote().pieceProof(), 3);
        for (int i = 0; i < 6; i++) {
            exchange(0, 1, 2, 3);
            now = now.plus(PATIENCE);
        }

        assertThat(submitted.get(3).attestation().signers()).contains(3);
        assertThat(submitted.values())
                .allSatisfy(call -> assertThat(earners(call)).containsExactly(0, 1, 2));
    }

    @Test
    void anothersCommitmentAndSaltOpenNothing() {
        finds(Finding.SERVED, proof, 0, 1, 2);
        String copied = sessions.get(0).ballot().orElseThrow().commitment();
        Ballot.Vote vote = new Ballot.Vote(
                true,
                proof,
                Hashes.sha3("salt 0").hex(),
                new VoteKey(wallets.get(3)).sign(signed.voteDigest(true, proof)));
        sessions.subList(0, 3)
                .forEach(session ->
                        session.receive(3, new Ballot(signed.challenge().id(), copied, null, vote)));

        Input.AttestAvailability call = firstSubmission(0, 1, 2);

        assertThat(call.attestation().signers()).contains(3);
        assertThat(earners(call)).containsExactly(0, 1, 2);
    }
}
