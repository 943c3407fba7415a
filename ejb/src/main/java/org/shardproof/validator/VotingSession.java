package org.shardproof.validator;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.CommitmentList;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.transaction.Input;

/** One validator's part in one challenge: it commits, closes its list of commitments, votes, and gathers a quorum. */
final class VotingSession {
    private final SignedChallenge signed;
    private final PieceChallenge challenge;
    private final Wallet wallet;
    private final int seat;
    private final Duration patience;
    private final Map<Integer, String> commitments = new TreeMap<>();
    private final Map<Integer, CommitmentList> commitmentLists = new TreeMap<>();
    private final Map<Integer, Ballot.Vote> agreeing = new TreeMap<>();
    private final Set<Integer> voted = new HashSet<>();
    private Ballot.@Nullable Vote own;
    private Finding finding = Finding.NO_ANSWER;
    private @Nullable Instant quorumCommitted;
    private @Nullable Instant quorumAgreed;

    VotingSession(SignedChallenge signed, Wallet wallet, Duration patience) {
        this.signed = signed;
        this.challenge = signed.challenge();
        this.wallet = wallet;
        this.seat = challenge.seatOf(new NodeId(wallet.id()));
        this.patience = patience;
    }

    PieceChallenge challenge() {
        return challenge;
    }

    synchronized void checked(PieceCheck.Result result, VoteKey key, String salt) {
        boolean available = result.finding() == Finding.SERVED;
        finding = result.finding();
        own = new Ballot.Vote(
                available, result.pieceProof(), salt, key.sign(signed.voteDigest(available, result.pieceProof())));
        commitments.put(seat, signed.commitment(new NodeId(wallet.id()), available, result.pieceProof(), salt));
    }

    /** What the others may see now. */
    synchronized Optional<Ballot> ballot() {
        return Optional.ofNullable(commitments.get(seat))
                .map(commitment ->
                        new Ballot(challenge.id(), commitment, commitmentLists.get(seat), mayReveal() ? own : null));
    }

    /** Each member is held to the first thing that it says. What is malformed or wrongly signed is passed over. */
    synchronized void receive(int from, Ballot ballot) {
        if (Hashes.isHash(ballot.commitment())) {
            commitments.putIfAbsent(from, ballot.commitment());
        }
        CommitmentList list = ballot.witness();
        if (list != null && !commitmentLists.containsKey(from) && list.seatIn(challenge) == from) {
            commitmentLists.put(from, list);
        }
        Ballot.Vote vote = ballot.vote();
        Ballot.Vote mine = own;
        if (vote != null
                && mine != null
                && voted.add(from)
                && Hashes.isHash(vote.salt())
                && VoteKey.verifies(
                        List.of(challenge.committee().get(from).voteKey()),
                        signed.voteDigest(mine.available(), mine.pieceProof()),
                        vote.signature())) {
            agreeing.put(from, vote);
        }
    }

    /** Returns the attestation once it is this validator's turn to submit it. */
    synchronized Optional<Input.AttestAvailability> advance(Instant now) {
        Ballot.Vote mine = own;
        if (mine == null) {
            return Optional.empty();
        }
        closeList(now);
        if (!mayReveal()) {
            return Optional.empty();
        }
        voted.add(seat);
        agreeing.put(seat, mine);
        if (agreeing.size() < challenge.quorum()) {
            return Optional.empty();
        }
        quorumAgreed = requireNonNullElse(quorumAgreed, now);
        List<Integer> signers = List.copyOf(agreeing.keySet());
        // More votes pay more, so it waits a while for the rest. Taking turns spares the ledger submissions to refuse.
        int turn = Math.floorMod(signers.indexOf(seat) - challenge.id().hashCode() % signers.size(), signers.size());
        if (!hasWaited(quorumAgreed, now, turn + (voted.containsAll(commitments.keySet()) ? 0 : 1))) {
            return Optional.empty();
        }
        Attestation attestation = new Attestation(
                challenge.id(),
                mine.available(),
                mine.pieceProof(),
                signers,
                VoteKey.aggregate(
                        agreeing.values().stream().map(Ballot.Vote::signature).toList()));
        return Optional.of(new Input.AttestAvailability(
                attestation,
                agreeing.values().stream().map(Ballot.Vote::salt).toList(),
                List.copyOf(commitmentLists.values()),
                finding));
    }

    private void closeList(Instant now) {
        if (commitmentLists.containsKey(seat) || commitments.size() < challenge.quorum()) {
            return;
        }
        quorumCommitted = requireNonNullElse(quorumCommitted, now);
        int seats = challenge.committee().size();
        if (commitments.size() == seats || hasWaited(quorumCommitted, now, 1)) {
            commitmentLists.put(
                    seat,
                    CommitmentList.of(
                            challenge.id(),
                            IntStream.range(0, seats)
                                    .mapToObj(at -> commitments.getOrDefault(at, ""))
                                    .toList(),
                            wallet));
        }
    }

    private boolean mayReveal() {
        return commitmentLists.containsKey(seat) && commitmentLists.size() >= challenge.quorum();
    }

    /** abs() keeps it going when the clock is set back. */
    private boolean hasWaited(Instant since, Instant now, int times) {
        return Duration.between(since, now).abs().compareTo(patience.multipliedBy(times)) >= 0;
    }
}
