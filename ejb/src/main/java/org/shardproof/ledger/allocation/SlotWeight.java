package org.shardproof.ledger.allocation;

import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/** A slot, with the bytes that it stores. */
public record SlotWeight(String slotId, Long bytes) {

    /** A marker that the ledger has not recorded, or has seen rolled back, cannot make a slot lighter. */
    public SlotWeight(String slotId, Long used, Long confirmed) {
        this(slotId, Math.max(used, confirmed));
    }

    /** Picks a slot in proportion to its bytes. {@code below} draws evenly from 0 up to its argument. */
    public static Optional<String> pick(List<SlotWeight> slots, LongUnaryOperator below) {
        // Owners can claim any size, so sizes are scaled until their sum cannot overflow.
        long unit = 1
                + slots.stream().mapToLong(SlotWeight::bytes).max().orElse(0)
                        / (Long.MAX_VALUE / Math.max(1, slots.size()) / 2);
        long total = slots.stream().mapToLong(slot -> slot.bytes / unit).sum();
        long remaining = total == 0 ? 0 : below.applyAsLong(total);
        for (SlotWeight slot : slots) {
            remaining -= slot.bytes / unit;
            if (remaining < 0) {
                return Optional.of(slot.slotId);
            }
        }
        return Optional.empty();
    }
}
