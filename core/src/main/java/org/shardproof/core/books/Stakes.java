package org.shardproof.core.books;

import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.ProviderInfo;

/** What an operator stakes a node with, so that it gets work. */
public final class Stakes {
    private static final long VALIDATOR = 100 * Coins.CREDIT;

    /** Another's node states its own capacity, price and limits, which must not use up the supply. */
    public static final long LARGEST_FOR_PARTNER = 1_000_000 * Coins.CREDIT;

    private Stakes() {}

    public static long forPartner(ProviderInfo node) {
        return Math.min(LARGEST_FOR_PARTNER, usual(node));
    }

    /** For a blobber, twice what its capacity needs. It is within the node's own limits. */
    public static long usual(ProviderInfo node) {
        long wanted = node.role() == Role.BLOBBER
                ? 2 * Payments.offer(node.capacity(), node.terms().writePrice())
                : VALIDATOR;
        return Math.max(
                node.stakePoolSettings().minStake(),
                Math.min(node.stakePoolSettings().maxStake(), wanted));
    }
}
