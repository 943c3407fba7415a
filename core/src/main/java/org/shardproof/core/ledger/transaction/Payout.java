package org.shardproof.core.ledger.transaction;

/** Where a challenge's coins went. {@code forfeited} and {@code slashed} go to the allocation's write pool. */
public record Payout(long blobber, long validators, long forfeited, long slashed) {
    public static final Payout NONE = new Payout(0, 0, 0, 0);
}
