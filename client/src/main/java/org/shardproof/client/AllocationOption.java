package org.shardproof.client;

/** How a new allocation differs from the usual one. Neither can be changed later. */
public enum AllocationOption {
    /** One more blobber keeps whole files. Each file is sent once, to it, and read from it while it is sound. */
    PRIMARY,
    /** File contents are not encrypted. */
    PLAIN
}
