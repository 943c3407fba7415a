package org.shardproof.web.route;

/**
 * Kinds of request that each have their own share of threads, heap and rate. A request never waits for another of its own
 * class, so a class that is full cannot deadlock.
 */
public enum TrafficClass {
    /** Transfers, listings, the console, and whatever is not named below. */
    CLIENT,
    /** What a blobber asks of other nodes while it serves a client: that they take pieces, and the ledger's versions. */
    RELAY,
    /** Proofs for a validator, which asks the ledger meanwhile. */
    PROOF,
    /** The small requests that a node's standing depends on: audits, health checks, and its business with the ledger. */
    CONTROL
}
