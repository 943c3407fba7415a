package org.shardproof.core.proof;

/** How a challenge ended. */
public enum Outcome {
    PROVED,
    /** Most validators refused the proof. */
    WRONG,
    /** The blobber could not read the shard, and said so. */
    MISSING,
    /** No answer, from a blobber that had also stopped its health checks. */
    OFFLINE,
    /** No answer, from a blobber that was otherwise alive. */
    TIMED_OUT,
    /** The slot was repaired or moved first. */
    NO_LONGER_OWED,
    /** No answer, but too few validators were up to judge one. */
    CANCELLED;

    public boolean isFailure() {
        return switch (this) {
            case WRONG, MISSING, OFFLINE, TIMED_OUT -> true;
            case PROVED, NO_LONGER_OWED, CANCELLED -> false;
        };
    }
}
