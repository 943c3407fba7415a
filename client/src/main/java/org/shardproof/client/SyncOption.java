package org.shardproof.client;

/** How {@link Storage#sync} departs from only adding and replacing, and from reading only the files that show a change. */
public enum SyncOption {
    /** Removes what is not there locally. */
    DELETE,
    /** With {@link #DELETE}, does so also where a disk seems not to be mounted. */
    DELETE_UNMOUNTED,
    /** Reads every file. */
    CHECKSUM,
    /** Takes a file of the same size and time to be unchanged, without reading it. */
    QUICK,
    /** Only reports what would be done. */
    DRY_RUN
}
