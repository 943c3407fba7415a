package org.shardproof.web.door;

/** Kinds of request that cannot take threads, heap or rate from each other. None waits for a request of its own kind. */
enum Lane {
    /** Transfers, listings, the console, and whatever is not named below. */
    CLIENT,
    /** Pieces from a primary, whose own request holds a client's seat meanwhile. */
    RELAY,
    /** Proofs for a validator, which asks the ledger meanwhile. */
    PROOF,
    /** The small requests that a node's standing depends on: audits, health checks, and its business with the ledger. */
    DUTY
}
