package org.shardproof.core.books;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;

/** One blobber's part in a lease: its prices, its share of the challenge pool, and its open challenges. */
public final class SlotAccount extends BookEntry {
    /** An open challenge, and the pay that it decides: that for the time since the challenge before it. */
    record Wager(String challengeId, long round, List<String> validators, long amount) {}

    String blobberId = "";
    long readPrice;
    long writePrice;
    long pricedAt;
    long pricedUntil;
    long reserved;
    long offer;

    /** Pays for the stored bytes from {@code wageredUntil} to the lease's expiry. */
    long pool;

    long wageredUntil;

    /** The pay of cancelled challenges, which the next one decides. */
    long carried;

    boolean slashedForLoss;
    boolean primary;
    long storedSince;

    /** Up to when the ledger's availability challenges have taken their part of the pay. */
    long auditedUntil;

    long coolsUntil;
    List<Wager> wagers = new ArrayList<>();
    Stats stats = Stats.NONE;

    SlotAccount() {}

    public long reserved() {
        return reserved;
    }

    public Allocation.SlotFunding deal(String allocationId) {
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
    long upkeep(long seconds) {
        return Payments.write(used(), writePrice, seconds);
    }

    /** What holding the unused room costs for that long. */
    long roomCharge(long seconds) {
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
    void price(ProviderAccount blobber, AllocationAccount lease, long now) {
        long elapsed = Math.max(0, Math.min(PriceRange.TIME_UNIT_SECONDS, now - pricedAt));
        long ceiling = writePrice == 0
                ? Long.MAX_VALUE
                : writePrice + Payments.share(writePrice, elapsed, PriceRange.TIME_UNIT_SECONDS);
        readPrice = Math.min(blobber.readPrice, lease.readRange.max());
        writePrice = Math.min(blobber.writePrice, Math.min(ceiling, lease.writeRange.max()));
        pricedAt = now;
        pricedUntil = now + blobber.maxOfferSeconds;
        reserve(blobber, reserved);
    }

    /** Takes out the pay for the time that no challenge has covered yet. */
    long takeVested(long now, long expiry) {
        long vested = Payments.vested(pool, wageredUntil, now, expiry);
        long amount = vested + carried;
        pool -= vested;
        carried = 0;
        wageredUntil = Math.max(wageredUntil, now);
        return amount;
    }

    @Override
    LongStream pools() {
        return LongStream.concat(LongStream.of(pool, carried), wagers.stream().mapToLong(Wager::amount));
    }
}
