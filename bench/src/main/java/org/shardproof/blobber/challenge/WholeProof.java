package org.shardproof.blobber.challenge;

import java.nio.file.Path;
import org.shardproof.core.proof.Challenge;

/** Lets a benchmark make a proof as a blobber does, without sending it. */
public final class WholeProof {
    private WholeProof() {}

    /** Returns its length. */
    public static long make(Prover prover, Challenge challenge, Path spool) {
        try (PendingProof proof = prover.begin(challenge, spool).orElseThrow()) {
            long length = proof.body().content().length();
            if (proof.isMissing()) {
                throw new IllegalStateException("the blobber lacks what was asked for");
            }
            return length;
        }
    }
}
