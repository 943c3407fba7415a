package org.shardproof.client;

/** How {@link Storage#sync} departs from reading every file, and only adding and replacing. */
public enum SyncOption {
    /** Removes what is not there locally. */
    DELETE,
    /** Takes a file of the same size and time to be unchanged, without reading it. */
    QUICK,
    /** Only reports what would be done. */
    DRY_RUN
}
