package org.shardproof.core.availability;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** The votes of more than two thirds of a committee, in one signature. {@code signers} are their seats, ascending. */
public record Attestation(
        String challengeId, boolean available, String pieceProof, List<Integer> signers, String signature) {
    public void check(SignedChallenge signed) {
        check(signed, signed.challenge().asLogged().digest());
    }

    /** {@code digest} is that of the challenge as it was voted on. */
    public void check(SignedChallenge signed, Hash digest) {
        PieceChallenge challenge = signed.challenge();
        ShardproofException.require(
                challengeId.equals(challenge.id()) && (available ? Hashes.isHash(pieceProof) : pieceProof.isEmpty()),
                ErrorCode.INVALID_PARAMETERS,
                "the attestation is malformed, or is for another challenge");
        ShardproofException.require(
                signers.equals(IntStream.range(0, challenge.committee().size())
                        .boxed()
                        .filter(signers::contains)
                        .toList()),
                ErrorCode.INVALID_PARAMETERS,
                "the signers must be seats of the committee, each once and in order");
        ShardproofException.require(
                signers.size() >= challenge.quorum(),
                ErrorCode.INVALID_PARAMETERS,
                "an attestation needs " + challenge.quorum() + " of the "
                        + challenge.committee().size() + " validators");
        ShardproofException.require(
                VoteKey.verifies(
                        signers.stream()
                                .map(seat -> challenge.committee().get(seat).voteKey())
                                .toList(),
                        signed.voteDigest(digest, available, pieceProof),
                        signature),
                ErrorCode.INVALID_SIGNATURE,
                "the signature is not that of these signers for this challenge and result");
    }

    /**
     * The signers that made up their minds by themselves: a quorum saw the commitment that their salt opens. No honest
     * validator votes before a quorum has closed its lists, so one that waits to copy can get into no quorum of them.
     */
    public List<Integer> independent(
            SignedChallenge signed, Hash digest, List<String> salts, List<CommitmentList> lists) {
        PieceChallenge challenge = signed.challenge();
        ShardproofException.require(
                salts.size() == signers.size()
                        && lists.size() <= challenge.committee().size(),
                ErrorCode.INVALID_PARAMETERS,
                "there is a salt for each signer, and at most one list for each validator");
        List<Integer> seats = lists.stream().map(list -> list.seatIn(challenge)).toList();
        ShardproofException.require(
                !seats.contains(-1) && Set.copyOf(seats).size() == seats.size(),
                ErrorCode.INVALID_SIGNATURE,
                "each list must be signed for this challenge by a different one of its validators");
        return signers.stream()
                .filter(seat -> {
                    String commitment = SignedChallenge.commitment(
                            challenge.committee().get(seat).validator().id(),
                            signed.voteDigest(digest, available, pieceProof),
                            salts.get(signers.indexOf(seat)));
                    return lists.stream()
                                    .filter(list -> list.commitments().get(seat).equals(commitment))
                                    .count()
                            >= challenge.quorum();
                })
                .toList();
    }
}
