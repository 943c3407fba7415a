package org.shardproof.core.blobber;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.Outcome;

/**
 * A blobber's record of one challenge. Each stage is in Unix milliseconds, or 0 if it was not reached. {@code result}
 * is what its tickets came to, and {@code outcome} what the ledger made of it.
 */
public record ChallengeTiming(
        String challengeId,
        long round,
        long received,
        long started,
        long proved,
        long validated,
        long submitted,
        long closed,
        @Nullable Majority result,
        @Nullable Outcome outcome) {}
