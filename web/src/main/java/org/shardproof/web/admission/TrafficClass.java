package org.shardproof.web.admission;

/** Kinds of request that cannot take threads, heap or rate from each other. None waits for a request of its own kind. */
enum TrafficClass {
    /** Transfers, listings, the console, and whatever is not named below. */
    CLIENT,
    /** What a blobber asks for while it holds a client's seat: that others take pieces, and the ledger's versions. */
    RELAY,
    /** Proofs for a validator, which asks the ledger meanwhile. */
    PROOF,
    /** The small requests that a node's standing depends on: audits, health checks, and its business with the ledger. */
    DUTY
}
