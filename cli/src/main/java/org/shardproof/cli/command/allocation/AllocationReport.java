package org.shardproof.cli.command.allocation;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Formats;
import org.shardproof.core.books.Coins;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.node.FailureDomains;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.Stats;

/** An allocation, as the commands print it. {@code used} is what its fullest slot stores, times the data slots. Only {@code show} gives {@code volume} and {@code protection}. One that is cancelled and can be resumed has {@code keptUntil}. */
public record AllocationReport(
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
        Placement placement,
        List<Slot> slots,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable VolumeReport volume,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ProtectionReport protection,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String keptUntil) {
    public record Counts(long total, long open, long passed, long failed) {
        public static Counts of(Stats stats) {
            return new Counts(
                    stats.totalChallenges(),
                    stats.numOpenChallenges(),
                    stats.numSuccessChallenges(),
                    stats.numFailedChallenges());
        }

        public String text() {
            return total + " in all: " + passed + " passed, " + failed + " failed, " + open + " open";
        }
    }

    /** {@code machineLosses} is how many failure domains it can lose while every slot is sound. */
    record Placement(long machines, long machineLosses, boolean local) {
        static Placement of(Allocation allocation) {
            List<String> domains = allocation.blobbers().stream()
                    .map(ProviderInfo::failureDomain)
                    .toList();
            int slots = allocation.layout().slots();
            return new Placement(
                    domains.stream().distinct().count(),
                    new FailureDomains(
                                    allocation.dataShards(),
                                    domains.subList(0, slots),
                                    allocation.hasPrimary() ? domains.get(slots) : null)
                            .losses(),
                    allocation.blobbers().stream()
                            .allMatch(node -> FailureDomains.isLocal(node.url(), node.failureDomain())));
        }

        String text() {
            if (local) {
                return "1, which is all that the local network has; its loss would lose every file";
            }
            return machines
                    + (machineLosses > 0
                            ? ", of which any " + machineLosses + " can be lost"
                            : "; the loss of one can lose every file");
        }
    }

    record Slot(
            int slot,
            String blobber,
            String failureDomain,
            SlotState state,
            long readPrice,
            long writePrice,
            long challengePool,
            Counts challenges) {}

    static AllocationReport of(Allocation allocation) {
        return of(allocation, null, null);
    }

    static AllocationReport of(
            Allocation allocation, @Nullable VolumeReport volume, @Nullable ProtectionReport protection) {
        Cancellation cancellation = allocation.finalized() ? null : allocation.cancellation();
        Allocation.Funding funding = allocation.funding();
        long fullest = allocation.blobberDetails().stream()
                .filter(slot -> slot.slot() != Layout.PRIMARY)
                .mapToLong(slot -> slot.funding().stats().usedSize())
                .reduce(allocation.version().size(), Math::max);
        return new AllocationReport(
                allocation.id().hex(),
                cancellation == null ? funding.state() : funding.state().ended(),
                allocation.dataShards(),
                allocation.parityShards(),
                allocation.isEncrypted(),
                allocation.size(),
                allocation.finalized() ? 0 : fullest * allocation.dataShards(),
                Instant.ofEpochSecond(funding.expirationDate()).toString(),
                funding.autoRenew(),
                funding.writePool(),
                Counts.of(funding.stats()),
                Placement.of(allocation),
                allocation.finalized()
                        ? List.of()
                        : allocation.blobberDetails().stream()
                                .map(slot -> new Slot(
                                        slot.slot(),
                                        slot.name(),
                                        allocation
                                                .blobbers()
                                                .get(allocation.blobberDetails().indexOf(slot))
                                                .failureDomain(),
                                        slot.state(),
                                        slot.funding().terms().readPrice(),
                                        slot.funding().terms().writePrice(),
                                        slot.funding().challengePool(),
                                        Counts.of(slot.funding().stats())))
                                .toList(),
                volume,
                protection,
                cancellation == null
                        ? null
                        : Instant.ofEpochSecond(cancellation.endsAt()).toString());
    }

    String line() {
        return "%s  %-9s  %d+%d  %s of %s%s"
                .formatted(
                        Formats.shortId(id),
                        state.wire(),
                        data,
                        parity,
                        Formats.bytes(used),
                        Formats.bytes(size),
                        keptUntil != null
                                ? ", kept until about " + keptUntil
                                : state.isClosed() ? "" : ", paid until " + expires);
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of("Allocation: " + id, "State:      " + state.wire()));
        if (keptUntil != null) {
            lines.add("Kept until: about " + keptUntil
                    + ", unless 'shardproof allocation resume' takes the cancellation back");
        }
        if (!state.isClosed() || keptUntil != null) {
            lines.add("Room:       " + Formats.bytes(used) + " used of " + Formats.bytes(size) + ", at " + data + "+"
                    + parity + (encrypted ? ", encrypted" : ", not encrypted"));
            if (volume != null) {
                lines.addAll(volume.lines());
            }
            if (protection != null) {
                lines.add("Protection: " + protection.summary());
            }
            lines.addAll(List.of(
                    "Machines:   " + placement.text(),
                    "Paid until: " + expires + (autoRenew ? ", and renews itself" : ", and does not renew itself"),
                    "Write pool: " + Coins.credits(writePool),
                    "Challenges: " + challenges.text(),
                    ""));
        }
        slots.forEach(slot -> lines.add("%-3d%-13s %-10s write price %s, read price %s; %d passed, %d failed%s"
                .formatted(
                        slot.slot(),
                        slot.blobber(),
                        slot.state().wire(),
                        Coins.text(slot.writePrice()),
                        Coins.text(slot.readPrice()),
                        slot.challenges().passed(),
                        slot.challenges().failed(),
                        placement.local() ? "" : "; on " + slot.failureDomain())));
        return lines;
    }
}
