package org.shardproof.cli.command.audit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Formats;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.Coins;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.reply.Replies;

/** An availability challenge, as the commands print it. {@code result} is absent while it is open, and the file and piece for a stranger. It was opened at the Unix time {@code time}, and {@code certified} is its certificate's. Each is 0 if it is not known. */
record VerdictReport(
        String id,
        long round,
        long time,
        long certified,
        PieceChallenge.Trigger trigger,
        AllocationId allocation,
        @Nullable Hash pathHash,
        int slot,
        @Nullable Long piece,
        String blobber,
        AvailabilityVerdict.@Nullable Result result,
        @Nullable Finding finding,
        List<String> signers,
        int validators,
        long slashed,
        List<AvailabilityVerdict.Reward> rewards,
        @Nullable String certificate) {

    static VerdictReport of(Certificate certificate, Path file) {
        AvailabilityVerdict.Result result = certificate.attestation().available()
                ? AvailabilityVerdict.Result.AVAILABLE
                : AvailabilityVerdict.Result.UNAVAILABLE;
        return of(
                new Replies.Availability(
                        certificate.summons().challenge(),
                        0,
                        certificate.round(),
                        result,
                        null,
                        List.of(),
                        certificate),
                file);
    }

    static VerdictReport of(Replies.Availability found, @Nullable Path file) {
        PieceChallenge challenge = found.challenge();
        Certificate certificate = found.certificate();
        List<Integer> signers =
                certificate == null ? List.of() : certificate.attestation().signers();
        return new VerdictReport(
                challenge.id(),
                challenge.round(),
                found.created(),
                certificate == null ? 0 : certificate.time(),
                challenge.trigger(),
                challenge.piece().allocationId(),
                challenge.piece().namesFile() ? challenge.piece().pathHash() : null,
                challenge.piece().slot(),
                challenge.piece().namesFile() ? challenge.piece().index() : null,
                challenge.blobber().name(),
                found.result(),
                found.finding(),
                signers.stream()
                        .map(index ->
                                challenge.committee().get(index).validator().name())
                        .toList(),
                challenge.committee().size(),
                certificate == null ? 0 : certificate.slashed(),
                found.rewards(),
                file == null ? null : file.toString());
    }

    String line() {
        return "%s  %s  round %-8d %-13s %s"
                .formatted(id, Formats.utc(time), round, blobber, result == null ? "open" : result.wire());
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of(
                "Result:      " + describe(),
                "Piece:       " + (piece == null ? "one" : piece) + " of slot " + slot + ", on " + blobber,
                "File:        " + (pathHash == null ? "shown only to its owner" : pathHash + ", by its path's hash"),
                "Allocation:  " + allocation,
                "Challenge:   " + id + ", in round " + round + (time == 0 ? "" : ", at " + Formats.utc(time))));
        if (!signers.isEmpty()) {
            lines.add("Certified:   " + Formats.utc(certified));
            lines.add("Signed by:   " + signers.size() + " of " + validators + " validators: "
                    + String.join(", ", signers));
            lines.add("Slashed:     " + Coins.credits(slashed));
        }
        if (certificate != null) {
            lines.add("Certificate: " + certificate);
        }
        return lines;
    }

    private String describe() {
        if (result == null) {
            return "open";
        }
        return switch (result) {
            case AVAILABLE -> "available";
            case UNAVAILABLE ->
                "unavailable"
                        + (finding == null
                                ? ""
                                : " (" + finding.name().toLowerCase(Locale.ROOT).replace('_', ' ') + ")");
            case EXPIRED -> "expired, since too few validators agreed in time";
            case NO_LONGER_OWED -> "no longer owed: the file was deleted or replaced, or the slot rebuilt";
            case POSTPONED ->
                "postponed, since the blobber is away; the fee is back, and the ledger repeats the challenge on its return";
        };
    }
}
