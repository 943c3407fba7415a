package org.shardproof.ledger;

import java.util.List;
import java.util.stream.IntStream;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.CommitmentList;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Input;

/** The votes of a stepped ledger's four validators on one challenge. */
final class ScriptedCommittee {
    final SignedChallenge signedChallenge;
    private final SteppedLedger net;

    ScriptedCommittee(SteppedLedger net, PieceChallenge challenge) {
        this.net = net;
        this.signedChallenge = net
                .ledger
                .openAvailability(new NodeId(net.validators.get(0).id()))
                .challenges()
                .stream()
                .filter(open -> open.challenge().id().equals(challenge.id()))
                .findFirst()
                .orElseThrow();
    }

    /** All four committed to this result in time, and these seats sign. */
    Input.AttestAvailability votes(boolean available, Integer... seats) {
        return votes(available, List.of(0, 1, 2, 3), List.of(seats));
    }

    Input.AttestAvailability votes(boolean available, List<Integer> inTime, List<Integer> seats) {
        String id = signedChallenge.challenge().id();
        String proof = available ? signedChallenge.pieceProof(new byte[1]) : "";
        List<String> commitments = IntStream.range(0, 4)
                .mapToObj(seat -> inTime.contains(seat)
                        ? signedChallenge.commitment(
                                new NodeId(net.validators.get(seat).id()), available, proof, salt(seat))
                        : "")
                .toList();
        String signature = VoteKey.aggregate(seats.stream()
                .map(seat -> new VoteKey(net.validators.get(seat)).sign(signedChallenge.voteDigest(available, proof)))
                .toList());
        return new Input.AttestAvailability(
                new Attestation(id, available, proof, seats, signature),
                seats.stream().map(ScriptedCommittee::salt).toList(),
                net.validators.stream()
                        .map(validator -> CommitmentList.of(id, commitments, validator))
                        .toList(),
                available ? Finding.SERVED : Finding.BAD_PIECE);
    }

    AvailabilityVerdict submit(int seat, Input.AttestAvailability call) {
        return Json.parse(net.call(net.validators.get(seat), call), AvailabilityVerdict.class);
    }

    AvailabilityVerdict attest(boolean available) {
        return submit(0, votes(available, 0, 1, 2, 3));
    }

    AvailabilityVerdict.Result result() {
        return net.ledger.availability(signedChallenge.challenge().id()).result();
    }

    private static String salt(int seat) {
        return Hashes.sha3("salt " + seat).hex();
    }
}
