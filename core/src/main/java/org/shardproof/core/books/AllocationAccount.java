package org.shardproof.core.books;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;

/** The money side of an allocation: how long it lasts, its write pool, and an account for each slot. */
public final class AllocationAccount extends BookEntry {
    AllocationId id = AllocationId.NONE;
    String ownerKey = "";
    int dataShards;
    long size;
    long expiry;
    long term;
    boolean autoRenew;
    PriceRange readRange = PriceRange.ANY;
    PriceRange writeRange = PriceRange.ANY;
    Allocation.State state = Allocation.State.ACTIVE;

    /** The round in which the ledger found it expired. Grace counts in rounds, so that no clock can cut it short. */
    long expiredIn;

    /** The round in which it ends, if its owner has cancelled it. Checkpoints of 0.1.0 hash entries without this field. */
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    long endsIn;

    long writePool;
    long movedToChallenge;
    long movedBack;
    long movedToValidators;
    Stats stats = Stats.NONE;

    @JsonProperty("tenancies")
    List<SlotAccount> slots = new ArrayList<>();

    AllocationAccount() {}

    public PublicKey owner() {
        return new PublicKey(ownerKey);
    }

    public long size() {
        return size;
    }

    /** As far as blobbers have redeemed their markers. */
    public boolean storesData() {
        return usedSize() > 0;
    }

    public long paritySlots() {
        return slots.stream().filter(slot -> !slot.primary).count() - dataShards;
    }

    public Allocation.State state() {
        return state;
    }

    public Optional<SlotAccount> slotOf(NodeId blobberId) {
        return slots.stream().filter(slot -> slot.blobberId.equals(blobberId)).findFirst();
    }

    public SlotAccount requireSlot(NodeId blobberId) {
        return slotOf(blobberId)
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_OPERATION, "the blobber holds no slot of this allocation"));
    }

    public Allocation.Funding funding(long graceRounds) {
        return new Allocation.Funding(
                state,
                expiry,
                term,
                autoRenew,
                state == Allocation.State.EXPIRED ? expiredIn + graceRounds : 0,
                readRange,
                writeRange,
                writePool,
                movedToChallenge,
                movedBack,
                movedToValidators,
                stats);
    }

    /** The next time at which a review could have something to do. It may have passed. */
    public long nextReview(long protectedSeconds) {
        long due = endsIn > 0 ? 0 : autoRenew ? renewalTime() - protectedSeconds : expiry;
        return slots.stream().mapToLong(slot -> slot.pricedUntil).reduce(due, Math::min);
    }

    /** What a slot stores of so many bytes of files, at most. */
    long slotBytes(boolean primary, long fileBytes) {
        long shard = Limits.ceilDiv(fileBytes, dataShards);
        return primary ? Payments.share(shard, dataShards, 1) : shard;
    }

    String ownerId() {
        return owner().id();
    }

    /** The smallest size that holds what every slot stores. */
    long usedSize() {
        return slots.stream()
                .mapToLong(slot -> slot.primary ? slot.used() : Payments.share(slot.used(), dataShards, 1))
                .max()
                .orElse(0);
    }

    /** A quarter of a term early, which leaves time to notice that funds are short. */
    long renewalTime() {
        return expiry - term / 4;
    }

    /** What the write pool must hold to pay for filling every slot now. */
    long costToFill(long now) {
        return sum(slot -> Payments.storage(Math.max(0, slot.reserved - slot.used()), slot.writePrice, expiry - now));
    }

    long sum(ToLongFunction<SlotAccount> amount) {
        return slots.stream().mapToLong(amount).reduce(0, Coins::plus);
    }

    /** Moves as much of the amount as the write pool holds. */
    void charge(SlotAccount slot, long amount) {
        long moved = Math.min(amount, writePool);
        writePool -= moved;
        slot.pool += moved;
        movedToChallenge = Coins.plus(movedToChallenge, moved);
    }

    /** Moves as much of the amount as the slot's pool holds. */
    void refund(SlotAccount slot, long amount) {
        long moved = Math.min(amount, slot.pool);
        slot.pool -= moved;
        takeBack(moved);
    }

    /** For coins that have been taken out of the challenge pool, and that the blobber has not earned. */
    void takeBack(long amount) {
        writePool += amount;
        movedBack = Coins.plus(movedBack, amount);
    }

    /** Counts are kept for the slot, the allocation and the blobber. */
    void count(SlotAccount slot, ProviderAccount blobber, UnaryOperator<Stats> event) {
        slot.stats = event.apply(slot.stats);
        stats = event.apply(stats);
        blobber.stats = event.apply(blobber.stats);
    }

    @Override
    LongStream pools() {
        return LongStream.concat(LongStream.of(writePool), slots.stream().flatMapToLong(SlotAccount::pools));
    }
}
