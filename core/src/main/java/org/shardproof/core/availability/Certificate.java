package org.shardproof.core.availability;

import java.nio.file.Path;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/**
 * A verdict that can be checked with nothing but the ledger's public key. The ledger signs for the committee's keys, and
 * for having accepted the attestation in {@code round}; the validators sign for the result.
 *
 * @param time the Unix time of that round. It is 0 before format 3, and if the ledger no longer had the round
 */
public record Certificate(
        int format,
        SignedChallenge summons,
        Attestation attestation,
        long round,
        long time,
        long slashed,
        String signature)
        implements Signed {
    private static final int FORMAT = 3;

    private record Versioned(int format) {}

    public static Certificate of(
            SignedChallenge summons, Attestation attestation, long round, long time, long slashed, Wallet ledger) {
        Hash digest = new Certificate(FORMAT, summons, attestation, round, time, slashed, "").digest();
        return new Certificate(FORMAT, summons, attestation, round, time, slashed, ledger.sign(digest));
    }

    public static Certificate read(Path file) {
        int format = Json.parse(file, Versioned.class).format();
        ShardproofException.require(
                format >= 1 && format <= FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                file
                        + (format == 0
                                ? " is not a certificate"
                                : " is in format " + format + "; this version reads formats 1 to " + FORMAT));
        return Json.parse(file, Certificate.class);
    }

    public void check(PublicKey ledger) {
        ShardproofException.require(
                ledger.signed(summons) && ledger.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "the certificate was altered, or is from another ledger");
        attestation.check(summons);
    }

    @Override
    public String signedText() {
        String verdict = Hashes.join(
                summons.digest(),
                summons.voteDigest(attestation.available(), attestation.pieceProof()),
                attestation.signers().stream().map(String::valueOf).collect(Collectors.joining(",")),
                round,
                slashed);
        return time == 0
                ? Hashes.join("shardproof-certificate-1", verdict)
                : Hashes.join("shardproof-certificate-2", verdict, time);
    }
}
