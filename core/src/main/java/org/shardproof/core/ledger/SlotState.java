package org.shardproof.core.ledger;

import java.util.Locale;

/** What the ledger knows of the data in a slot. */
public enum SlotState {
    HEALTHY,
    /** The blobber missed a commit. */
    BEHIND,
    /** The blobber failed a challenge. */
    DAMAGED,
    OFFLINE,
    /** Another blobber, or the same one, has an order to rebuild it. */
    REPAIRING,
    /** Rebuilt, and waiting to pass its first challenge. */
    VERIFYING;

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }
}
