package org.shardproof.core.ledger.node;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/** Settings to register a node with, or to change. What is left out keeps its value, or takes the default. */
public record NodeSettings(
        String url,
        @Nullable String failureDomain,
        @Nullable Terms terms,
        @Nullable Long capacity,
        @Nullable StakePool stakePoolSettings,
        @Nullable Boolean notAvailable,
        @JsonProperty("is_restricted") boolean isRestricted) {

    public record Terms(
            @Nullable Long readPrice,
            @Nullable Long writePrice,
            @Nullable Long maxOfferSeconds) {
        public static final Terms UNCHANGED = new Terms(null, null, null);
    }

    public record StakePool(
            String delegateWallet,
            @Nullable Long minStake,
            @Nullable Long maxStake,
            @Nullable Integer numDelegates,
            @Nullable Double serviceCharge) {
        public static final StakePool UNCHANGED = of("");

        public static StakePool of(String delegateWallet) {
            return new StakePool(delegateWallet, null, null, null, null);
        }
    }

    /** The least that a node registers with. A validator has no capacity. */
    public static NodeSettings initial(
            String url, String failureDomain, String delegateWallet, @Nullable Long capacity) {
        return new NodeSettings(url, failureDomain, null, capacity, StakePool.of(delegateWallet), null, false);
    }
}
