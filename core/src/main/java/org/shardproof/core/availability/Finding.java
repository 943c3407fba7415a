package org.shardproof.core.availability;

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
    BAD_PIECE
}
