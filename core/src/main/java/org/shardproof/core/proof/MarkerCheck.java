package org.shardproof.core.proof;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;

/** Checks an answer's markers one at a time, from the challenged one on. */
final class MarkerCheck {
    private static final int KEPT_MARKERS = 10_000;

    private final Challenge challenge;
    private final PublicKey owner;

    /** A marker with chain fields signs the total, so those before it are not needed again. */
    private final List<WriteMarker> kept = new ArrayList<>();

    private Verdict verdict = Verdict.PASSED;

    MarkerCheck(Challenge challenge, PublicKey owner) {
        this.challenge = challenge;
        this.owner = owner;
    }

    void add(ProofRequest.KeyedMarker next) {
        if (!verdict.passed()) {
            return;
        }
        try {
            verdict = kept.isEmpty() ? judgeFirst(next) : judgeLater(next);
        } catch (ShardproofException e) {
            verdict = Verdict.failed(e.getMessage());
        }
        if (next.writeMarker().isChained()) {
            kept.clear();
        }
        kept.add(next.writeMarker());
        ShardproofException.require(
                kept.size() <= KEPT_MARKERS,
                ErrorCode.LIMIT_EXCEEDED,
                "a proof has too long a run of markers without chain fields; the limit is " + KEPT_MARKERS);
    }

    Verdict verdict() {
        return kept.isEmpty() ? Verdict.failed("no write marker was sent") : verdict;
    }

    WriteMarker last() {
        return kept.get(kept.size() - 1);
    }

    OptionalLong signedTotal() {
        return MarkerChain.signedTotal(kept);
    }

    private Verdict judgeFirst(ProofRequest.KeyedMarker first) {
        PublicKey signer = challenge.repairId().isEmpty() ? owner : new PublicKey(challenge.ledgerKey());
        boolean challenged = challenge.names(first.writeMarker()) && isSignedBy(first, signer);
        return challenged
                ? Verdict.PASSED
                : new Verdict(
                        Verdict.Code.WRITE_MARKER_VALIDATION_FAILED, "the first marker is not the challenged one");
    }

    private Verdict judgeLater(ProofRequest.KeyedMarker next) {
        if (!isSignedBy(next, owner)) {
            return Verdict.failed("a later marker is not the owner's for this blobber and allocation");
        }
        try {
            MarkerChain.checkFollows(last(), next.writeMarker());
            return Verdict.PASSED;
        } catch (ShardproofException e) {
            return new Verdict(Verdict.Code.WRITE_MARKER_VALIDATION_FAILED, e.getMessage());
        }
    }

    private boolean isSignedBy(ProofRequest.KeyedMarker keyed, PublicKey signer) {
        return PublicKey.parse(keyed.clientKey()).filter(signer::equals).isPresent()
                && keyed.writeMarker().isFrom(signer, challenge.allocationId(), challenge.blobberId());
    }
}
