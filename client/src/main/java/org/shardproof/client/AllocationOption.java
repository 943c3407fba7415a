package org.shardproof.client;

/** How a new allocation differs from the usual one. None can be changed later. */
public enum AllocationOption {
    /** One more blobber keeps whole files. Each file is sent once, to it, and read from it while it is sound. */
    PRIMARY,
    /** File contents are not encrypted. */
    PLAIN,
    /** Slots may share a machine even so that its loss would lose every file. They are spread out when machines are added. */
    ALLOW_SAME_MACHINE
}
