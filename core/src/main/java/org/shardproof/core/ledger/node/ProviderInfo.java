package org.shardproof.core.ledger.node;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/** A blobber or validator in full. {@code reward} is its own, uncollected; {@code earned} and {@code slashed} are totals. */
public record ProviderInfo(
        NodeId id,
        String name,
        Role role,
        String url,
        String failureDomain,
        boolean admitted,
        Terms terms,
        long capacity,
        long allocated,
        long lastHealthCheck,
        StakePool stakePoolSettings,
        long totalStake,
        long totalOffers,
        long stakedCapacity,
        boolean notAvailable,
        long reward,
        long earned,
        long slashed,
        Stats stats,
        List<Stake> delegates) {

    public record Terms(long readPrice, long writePrice, long maxOfferSeconds) {}

    public record StakePool(
            String delegateWallet, long minStake, long maxStake, int numDelegates, double serviceCharge) {}

    /** What the registry knows of a node, and the books do not. */
    public record Listing(String name, String url, String failureDomain, long lastHealthCheck) {}

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public long savedData() {
        return stats.usedSize();
    }

    @JsonProperty(value = "is_killed", access = JsonProperty.Access.READ_ONLY)
    public boolean expelled() {
        return !admitted;
    }

    /** Züs clients read this and the next, and no node here is either. */
    @JsonProperty(value = "is_shutdown", access = JsonProperty.Access.READ_ONLY)
    public boolean shutDown() {
        return false;
    }

    @JsonProperty(value = "is_restricted", access = JsonProperty.Access.READ_ONLY)
    public boolean restricted() {
        return false;
    }
}
