package org.shardproof.core.availability;

import java.util.Set;
import org.shardproof.core.ErrorCode;

/** How a validator's check of a piece ended. All but the first make it unavailable. */
public enum Finding {
    SERVED,
    /** No connection, or a body that stalled or broke off. */
    NO_ANSWER,
    /** The blobber answered with an error. */
    MISSING,
    /** The manifest has the wrong length, or does not hash to the object's root. */
    BAD_MANIFEST,
    /** The piece has the wrong length, or does not hash to its entry in the manifest. */
    BAD_PIECE;

    /** For a request that failed. A node's passing trouble, such as a lack of file handles, is treated like silence. */
    public static Finding ofFailure(ErrorCode code, Finding ifTooLong) {
        if (code == ErrorCode.LIMIT_EXCEEDED) {
            return ifTooLong;
        }
        return Set.of(ErrorCode.UNAVAILABLE, ErrorCode.TIMED_OUT, ErrorCode.IO_ERROR, ErrorCode.INTERNAL_ERROR)
                        .contains(code)
                ? NO_ANSWER
                : MISSING;
    }
}
