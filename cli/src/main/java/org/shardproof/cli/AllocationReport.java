package org.shardproof.cli;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.books.Coins;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.Stats;

/** An allocation, as the commands print it. {@code used} is what its fullest slot stores, times the data slots. */
record AllocationReport(
        String id,
        Allocation.State state,
        int data,
        int parity,
        boolean encrypted,
        long size,
        long used,
        String expires,
        boolean autoRenew,
        long writePool,
        Counts challenges,
        List<Slot> slots) {

    record Counts(long total, long open, long passed, long failed) {
        static Counts of(Stats stats) {
            return new Counts(
                    stats.totalChallenges(),
                    stats.numOpenChallenges(),
                    stats.numSuccessChallenges(),
                    stats.numFailedChallenges());
        }

        String text() {
            return total + " in all: " + passed + " passed, " + failed + " failed, " + open + " open";
        }
    }

    record Slot(
            int slot,
            String blobber,
            SlotState state,
            long readPrice,
            long writePrice,
            long challengePool,
            Counts challenges) {}

    static AllocationReport of(Allocation allocation) {
        Allocation.Funding funding = allocation.funding();
        long fullest = allocation.blobberDetails().stream()
                .filter(slot -> slot.slot() != Layout.PRIMARY)
                .mapToLong(slot -> slot.deal().stats().usedSize())
                .reduce(allocation.version().size(), Math::max);
        return new AllocationReport(
                allocation.id(),
                funding.state(),
                allocation.dataShards(),
                allocation.parityShards(),
                allocation.isEncrypted(),
                allocation.size(),
                allocation.finalized() ? 0 : fullest * allocation.dataShards(),
                Instant.ofEpochSecond(funding.expirationDate()).toString(),
                funding.autoRenew(),
                funding.writePool(),
                Counts.of(funding.stats()),
                allocation.finalized()
                        ? List.of()
                        : allocation.blobberDetails().stream()
                                .map(slot -> new Slot(
                                        slot.slot(),
                                        slot.name(),
                                        slot.state(),
                                        slot.deal().terms().readPrice(),
                                        slot.deal().terms().writePrice(),
                                        slot.deal().challengePool(),
                                        Counts.of(slot.deal().stats())))
                                .toList());
    }

    String line() {
        return "%s  %-9s  %d+%d  %s of %s%s"
                .formatted(
                        Figures.shortId(id),
                        state.wire(),
                        data,
                        parity,
                        Figures.bytes(used),
                        Figures.bytes(size),
                        state.isClosed() ? "" : ", paid until " + expires);
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of("Allocation: " + id, "State:      " + state.wire()));
        if (!state.isClosed()) {
            lines.addAll(List.of(
                    "Room:       " + Figures.bytes(used) + " used of " + Figures.bytes(size) + ", at " + data + "+"
                            + parity + (encrypted ? ", encrypted" : ", not encrypted"),
                    "Paid until: " + expires + (autoRenew ? ", and renews itself" : ", and does not renew itself"),
                    "Write pool: " + Coins.credits(writePool),
                    "Challenges: " + challenges.text(),
                    ""));
        }
        slots.forEach(slot -> lines.add("%-3d%-13s %-10s write price %s, read price %s; %d passed, %d failed"
                .formatted(
                        slot.slot(),
                        slot.blobber(),
                        slot.state().wire(),
                        Coins.text(slot.writePrice()),
                        Coins.text(slot.readPrice()),
                        slot.challenges().passed(),
                        slot.challenges().failed())));
        return lines;
    }
}
