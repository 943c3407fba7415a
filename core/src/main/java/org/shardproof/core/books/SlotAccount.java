package org.shardproof.core.books;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;

/** The account of one slot: its blobber's prices, its share of the challenge pool, and its open challenges. */
public final class SlotAccount extends BookEntry {
    /** A proof challenge. {@code amount} is the pay for the time since the one before, which its outcome decides. */
    record OpenChallenge(String challengeId, long round, List<NodeId> validators, long amount) {}

    NodeId blobberId = NodeId.NONE;
    long readPrice;
    long writePrice;
    long pricedAt;
    long pricedUntil;
    long reserved;
    long offer;

    /** Pays for the stored bytes from {@code challengedUntil} to the allocation's expiry. */
    long pool;

    /** The time up to which challenges have had their pay set aside. */
    @JsonProperty("wagered_until")
    long challengedUntil;

    /** The pay of cancelled challenges, which the next one decides. */
    long carried;

    boolean slashedForLoss;
    boolean primary;
    long storedSince;

    /** Up to when the ledger's availability challenges have taken their part of the pay. */
    long auditedUntil;

    /** The round from which a slot that was found unavailable can be challenged and slashed again. */
    long coolsUntil;

    @JsonProperty("wagers")
    List<OpenChallenge> openChallenges = new ArrayList<>();

    Stats stats = Stats.NONE;

    SlotAccount() {}

    public long reserved() {
        return reserved;
    }

    public Allocation.SlotFunding funding(AllocationId allocationId) {
        return new Allocation.SlotFunding(
                allocationId,
                reserved,
                new Allocation.Prices(readPrice, writePrice, pricedUntil),
                pools().sum(),
                stats);
    }

    public long used() {
        return stats.usedSize();
    }

    /** What keeping the stored bytes costs for that long. */
    long storageCost(long seconds) {
        return Payments.write(used(), writePrice, seconds);
    }

    /** What holding the unused room costs for that long. */
    long reservationCharge(long seconds) {
        return Payments.fraction(
                Payments.storage(Math.max(0, reserved - used()), writePrice, seconds), Payments.CANCELLATION_CHARGE);
    }

    /** Gives back what was reserved and offered, and takes this much in its place. */
    void reserve(ProviderAccount blobber, long bytes) {
        long newOffer = Payments.offer(bytes, writePrice);
        blobber.allocated += bytes - reserved;
        blobber.offers += newOffer - offer;
        reserved = bytes;
        offer = newOffer;
    }

    /**
     * Takes the blobber's prices as they are now, but none above what the owner agreed to. The write price at most doubles
     * in a time unit, so that a blobber cannot win slots cheaply and then empty their owners' wallets.
     */
    void price(ProviderAccount blobber, AllocationAccount allocation, long now) {
        long elapsed = Math.max(0, Math.min(PriceRange.TIME_UNIT_SECONDS, now - pricedAt));
        long ceiling = writePrice == 0
                ? Long.MAX_VALUE
                : writePrice + Payments.share(writePrice, elapsed, PriceRange.TIME_UNIT_SECONDS);
        readPrice = Math.min(blobber.readPrice, allocation.readRange.max());
        writePrice = Math.min(blobber.writePrice, Math.min(ceiling, allocation.writeRange.max()));
        pricedAt = now;
        pricedUntil = now + blobber.maxOfferSeconds;
        reserve(blobber, reserved);
    }

    /** Takes out the pay for the time that no challenge has covered yet. */
    long takeVested(long now, long expiry) {
        long vested = Payments.vested(pool, challengedUntil, now, expiry);
        long amount = vested + carried;
        pool -= vested;
        carried = 0;
        challengedUntil = Math.max(challengedUntil, now);
        return amount;
    }

    @Override
    LongStream pools() {
        return LongStream.concat(
                LongStream.of(pool, carried), openChallenges.stream().mapToLong(OpenChallenge::amount));
    }
}
