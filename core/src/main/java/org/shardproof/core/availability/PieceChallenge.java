package org.shardproof.core.availability;

import java.util.List;
import java.util.stream.Collectors;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** The demand that a blobber serve a piece to a committee of validators. Only a wallet's has a {@code challengerId}. */
public record PieceChallenge(
        String id,
        long round,
        long expiresIn,
        Trigger trigger,
        NodeId challengerId,
        Party blobber,
        Piece piece,
        List<Member> committee) {
    /** Each member lists the others' commitments, and those lists must fit in one transaction. */
    public static final int LARGEST_COMMITTEE = 32;

    public enum Trigger {
        DRAWN,
        WALLET,
        /** The same piece again, after a cooling-off period or the blobber's return. */
        REPEATED
    }

    public record Party(NodeId id, String name, String url) {
        public String text() {
            return Hashes.sha3(Hashes.join(id, name, url)).hex();
        }
    }

    public record Member(Party validator, String voteKey) {}

    public PieceChallenge withPiece(Piece other) {
        return new PieceChallenge(id, round, expiresIn, trigger, challengerId, blobber, other, committee);
    }

    public PieceChallenge redacted() {
        return withPiece(piece.redacted());
    }

    /** As the books have it and validators vote on it, so that anybody can check both. */
    public PieceChallenge asLogged() {
        return piece.salt().isEmpty() ? this : redacted();
    }

    /** More than two thirds. */
    public int quorum() {
        return 2 * committee.size() / 3 + 1;
    }

    /** The validator's place in the committee, or -1. */
    public int seatOf(NodeId validatorId) {
        return committee.stream()
                .map(member -> member.validator().id())
                .toList()
                .indexOf(validatorId);
    }

    public Hash digest() {
        return Hashes.sha3(Hashes.join(
                "shardproof-availability-1",
                id,
                round,
                expiresIn,
                trigger,
                challengerId,
                blobber.text(),
                piece.text(),
                committee.stream()
                        .map(member -> member.validator().text() + member.voteKey())
                        .collect(Collectors.joining(","))));
    }
}
