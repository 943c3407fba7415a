package org.shardproof.core.books;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.Stake;
import org.shardproof.core.ledger.node.Stats;

/** A blobber's or validator's settings, its stake pool, and what it has promised and earned. */
public final class ProviderAccount extends BookEntry {
    Role role = Role.BLOBBER;
    String delegateWallet = "";
    long readPrice;
    long writePrice = Coins.CREDIT;
    long maxOfferSeconds = 744 * 3600;
    long capacity;
    boolean notAvailable;
    long minStake = Coins.CREDIT / 100;
    long maxStake = 10_000_000 * Coins.CREDIT;
    int numDelegates = 10;
    long serviceCharge = Payments.WHOLE / 10;

    List<Stake> stakes = new ArrayList<>();

    /** The provider's own reward, until its delegate wallet collects it. */
    long reward;

    long allocated;
    long offers;
    long earned;
    long slashed;
    Stats stats = Stats.NONE;

    String voteKey = "";

    @JsonProperty("disputes")
    List<AvailabilityRules.OpenChallenge> availabilityChallenges = new ArrayList<>();

    long unavailable;
    long slashWindowEnd;
    long slashedInWindow;

    ProviderAccount() {}

    public long totalStake() {
        return stakes.stream().mapToLong(Stake::balance).sum();
    }

    public Stats stats() {
        return stats;
    }

    /** The proofs that it failed, and the pieces that were found unavailable. */
    public long failures() {
        return stats.numFailedChallenges() + unavailable;
    }

    public String delegateWallet() {
        return delegateWallet;
    }

    public boolean holdsSlots() {
        return allocated > 0;
    }

    public long writePrice() {
        return writePrice;
    }

    public long freeBytes() {
        return capacity - allocated;
    }

    public long earned() {
        return earned;
    }

    public long slashed() {
        return slashed;
    }

    /** Why the blobber cannot take a slot of that size, if it cannot. The words fit after a count of blobbers. */
    public Optional<String> whyUnfit(long bytes, PriceRange reads, PriceRange writes) {
        if (notAvailable) {
            return Optional.of("marked not available");
        } else if (!reads.contains(readPrice) || !writes.contains(writePrice)) {
            return Optional.of("priced out of range");
        } else if (bytes > freeBytes()) {
            return Optional.of("without enough free capacity");
        }
        return canBack(Payments.offer(bytes, writePrice)) ? Optional.empty() : Optional.of("without enough stake");
    }

    public ProviderInfo info(NodeId id, ProviderInfo.Listing listing, boolean admitted) {
        return new ProviderInfo(
                id,
                listing.name(),
                role,
                listing.url(),
                listing.failureDomain(),
                admitted,
                new ProviderInfo.Terms(readPrice, writePrice, maxOfferSeconds),
                capacity,
                allocated,
                listing.lastHealthCheck(),
                new ProviderInfo.StakePool(
                        delegateWallet, minStake, maxStake, numDelegates, (double) serviceCharge / Payments.WHOLE),
                totalStake(),
                offers,
                Payments.stakedCapacity(totalStake(), writePrice),
                notAvailable,
                reward,
                earned,
                slashed,
                stats,
                List.copyOf(stakes));
    }

    boolean canBack(long offer) {
        return offer <= totalStake() - offers;
    }

    public Stake stakeOf(String delegateId) {
        return stakes.stream()
                .filter(stake -> stake.delegateId().equals(delegateId))
                .findFirst()
                .orElse(new Stake(delegateId, 0, 0));
    }

    void setStake(Stake changed) {
        stakes.removeIf(stake -> stake.delegateId().equals(changed.delegateId()));
        if (changed.balance() > 0 || changed.reward() > 0) {
            stakes.add(changed);
        }
    }

    /** The provider takes its service charge, and what rounding leaves; delegates share the rest by stake. */
    void reward(long amount) {
        long total = totalStake();
        long shared = amount - Payments.fraction(amount, serviceCharge);
        long before = delegatesRewards();
        if (total > 0) {
            stakes.replaceAll(stake -> stake.plus(0, Payments.share(shared, stake.balance(), total)));
        }
        reward += amount - (delegatesRewards() - before);
        earned = Coins.plus(earned, amount);
    }

    /** Takes up to that much from the delegates, by stake, and returns what was taken. */
    long slash(long amount) {
        long total = totalStake();
        if (total > 0) {
            stakes.replaceAll(stake -> stake.plus(-Payments.share(Math.min(amount, total), stake.balance(), total), 0));
            stakes.removeIf(stake -> stake.balance() == 0 && stake.reward() == 0);
        }
        long taken = total - totalStake();
        slashed = Coins.plus(slashed, taken);
        return taken;
    }

    @Override
    LongStream pools() {
        return LongStream.concat(
                LongStream.concat(
                        LongStream.of(reward),
                        availabilityChallenges.stream().mapToLong(AvailabilityRules.OpenChallenge::fee)),
                stakes.stream().flatMapToLong(stake -> LongStream.of(stake.balance(), stake.reward())));
    }

    private long delegatesRewards() {
        return stakes.stream().mapToLong(Stake::reward).sum();
    }
}
