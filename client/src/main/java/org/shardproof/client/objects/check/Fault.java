package org.shardproof.client.objects.check;

import org.shardproof.core.availability.PieceChallenge;

/** Why one slot's shard of an object is not known to be sound. */
public record Fault(int slot, PieceChallenge.Party blobber, Problem problem) {
    public enum Problem {
        /** The blobber sent bytes that do not match the owner's roots. */
        CORRUPT,
        MISSING,
        /** The blobber missed the write, and has yet to fetch the shard. */
        CATCHING_UP,
        UNREACHABLE;

        public boolean isDamage() {
            return this == CORRUPT || this == MISSING;
        }
    }
}
