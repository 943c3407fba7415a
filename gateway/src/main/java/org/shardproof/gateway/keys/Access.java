package org.shardproof.gateway.keys;

/** What a key may do below its path. */
public enum Access {
    READ_WRITE,
    READ_ONLY,
    /** It reads, and adds what is not there. It replaces and removes nothing. */
    APPEND_ONLY
}
