package org.shardproof.validator;

import java.security.MessageDigest;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.PieceClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** Fetches a challenged piece and its manifest, and checks the manifest against the root and the piece against it. */
final class PieceCheck {
    /** A blobber that answers wrongly is asked once more; one that does not answer, until the deadline. */
    private static final int WRONG_ANSWERS = 2;

    private static final int PAUSES_PER_DEADLINE = 20;

    /** {@code pieceProof} is empty unless the piece was served. */
    record Result(Finding finding, String pieceProof) {}

    private final SignedChallenge signed;
    private final Piece piece;
    private final PieceClient blobber;
    private final Duration timeout;
    private final Duration pause;
    private final BooleanSupplier stillWanted;
    private long deadline;

    PieceCheck(SignedChallenge signed, PieceClient blobber, Duration timeout, BooleanSupplier stillWanted) {
        this.stillWanted = stillWanted;
        this.signed = signed;
        this.piece = signed.challenge().piece();
        this.blobber = blobber;
        this.timeout =
                timeout.plus(piece.allowance(signed.challenge().committee().size()));
        this.pause = timeout.dividedBy(PAUSES_PER_DEADLINE);
    }

    /** Times itself by the monotonic clock, so that setting the wall clock costs no blobber its time. */
    Result run() {
        deadline = System.nanoTime() + timeout.toNanos();
        int wrong = 0;
        while (true) {
            Result result = attempt();
            wrong += result.finding() == Finding.NO_ANSWER ? 0 : 1;
            if (result.finding() == Finding.SERVED
                    || wrong == WRONG_ANSWERS
                    || left().compareTo(pause) <= 0
                    || !stillWanted.getAsBoolean()) {
                return result;
            }
            Parallel.pause(pause);
        }
    }

    private Result attempt() {
        Finding ifTooLong = Finding.BAD_MANIFEST;
        try {
            Optional<byte[]> expected = entryInManifest();
            if (expected.isEmpty()) {
                return new Result(Finding.BAD_MANIFEST, "");
            }
            ifTooLong = Finding.BAD_PIECE;
            byte[] bytes = blobber.piece(forOneRequest());
            return bytes.length == piece.length() && Arrays.equals(Hashes.sha256(bytes), expected.get())
                    ? new Result(Finding.SERVED, signed.pieceProof(bytes))
                    : new Result(Finding.BAD_PIECE, "");
        } catch (ShardproofException e) {
            return new Result(Finding.ofFailure(e.code(), ifTooLong), "");
        }
    }

    /** Page by page, since a manifest can be 512 MiB. Empty unless all of it hashes to the root. */
    private Optional<byte[]> entryInManifest() {
        MessageDigest manifest = Hashes.newSha256();
        byte[] entry = {};
        for (int page = 0; page < piece.pages(); page++) {
            byte[] hashes = blobber.manifest(page, forOneRequest());
            if (hashes.length != piece.hashesOnPage(page) * Hashes.BYTES) {
                return Optional.empty();
            }
            manifest.update(hashes);
            if (page == piece.index() / Piece.HASHES_PER_PAGE) {
                int at = (int) (piece.index() % Piece.HASHES_PER_PAGE) * Hashes.BYTES;
                entry = Arrays.copyOfRange(hashes, at, at + Hashes.BYTES);
            }
        }
        return Optional.of(entry).filter(found -> Hash.of(manifest.digest()).equals(piece.integrityRoot()));
    }

    /** At most half the time, so that one connection that hangs leaves room for another. */
    private Duration forOneRequest() {
        Duration left = left();
        ShardproofException.require(
                !left.isNegative() && stillWanted.getAsBoolean(),
                ErrorCode.TIMED_OUT,
                "the time for the check is over");
        return Collections.min(List.of(left, timeout.dividedBy(2)));
    }

    private Duration left() {
        return Duration.ofNanos(deadline - System.nanoTime());
    }
}
