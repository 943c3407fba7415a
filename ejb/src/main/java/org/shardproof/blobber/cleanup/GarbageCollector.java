package org.shardproof.blobber.cleanup;

import java.util.List;
import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/** Deletes what commits and rollbacks have left behind, once nothing on the ledger can name it. */
public final class GarbageCollector {
    private static final int MARKERS_AT_ONCE = 1000;

    private final NodeContext node;
    private final LocalSlots localSlots;

    public GarbageCollector(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
    }

    public void step() {
        BestEffort.forEach(localSlots.allocationIds(), allocationId -> {
            settleIfFinal(allocationId);
            localSlots
                    .read(allocationId, local -> local.tree().oldestRetirement())
                    .ifPresent(oldest -> localSlots.forgetRetired(allocationId, lastUnneeded(allocationId, oldest)));
        });
    }

    /** Otherwise only the next commit would free what the latest one deleted, and that may never come. */
    private void settleIfFinal(String allocationId) {
        // Read before the ledger is asked, so that its answer is not about an earlier commit.
        long number = localSlots.read(allocationId, local -> local.row().latestMarker());
        localSlots
                .read(
                        allocationId,
                        local -> Optional.ofNullable(local.tree().hasPreCommit() ? local.marker(number) : null))
                .filter(marker -> isFinal(marker, node.ledger().allocation(allocationId)))
                .ifPresent(marker -> localSlots.change(allocationId, local -> {
                    if (local.row().latestMarker() == number) {
                        local.tree().settle(number);
                    }
                }));
    }

    private boolean isFinal(WriteMarker marker, Allocation allocation) {
        if (!allocation.isRecorded()) {
            // A Züs client rolls back to mend a commit that only some blobbers took, however old that is.
            return node.clock().instant().getEpochSecond() - marker.timestamp()
                            > node.settings()
                                    .period(Setting.ROLLBACK_WINDOW_MILLIS)
                                    .toSeconds()
                    && allocation.blobberDetails().stream()
                            .map(Allocation.Slot::redeemed)
                            .allMatch(other ->
                                    other != null && other.fileMetaRoot().equals(marker.fileMetaRoot()));
        }
        AllocationVersion version = allocation.version();
        AllocationVersion previous = allocation.previousVersion();
        return !allocation.restoring()
                && (previous == null || previous.sameContentAs(version))
                && allocation
                        .slotOf(node.id())
                        .filter(slot -> version.root(slot.slot()).equals(marker.allocationRoot()))
                        .isPresent();
    }

    /** What marker n retired belongs to the versions before n. It can go when the ledger has moved on to n or later. */
    private long lastUnneeded(String allocationId, long oldest) {
        Allocation allocation = node.ledger().allocation(allocationId);
        // Read second: a challenge made after this names the redeemed marker that was read above, or a later one.
        List<Challenge> open = node.ledger().openChallenges(node.id(), 0);
        Allocation.Slot slot = allocation.slotOf(node.id()).orElse(null);
        WriteMarker redeemed = slot == null ? null : slot.redeemed();
        if (slot == null || redeemed == null || open.size() == Replies.CHALLENGES_PER_PAGE) {
            return 0;
        }
        return localSlots.read(allocationId, local -> {
            long last = local.numberOf(redeemed).orElse(0);
            for (Challenge challenge : open) {
                if (challenge.allocationId().equals(allocationId)) {
                    last = Math.min(
                            last,
                            local.markersOf(challenge.allocationRoot(), challenge.timestamp()).stream()
                                    .mapToLong(MarkerEntity::number)
                                    .min()
                                    .orElse(0));
                }
            }
            if (!allocation.isRecorded()) {
                return last;
            }
            // Readers and rebuilds ask for the recorded version, whatever this blobber has been sent since.
            String recorded = allocation.version().root(slot.slot());
            long from = Math.max(oldest, local.row().latestMarker() - MARKERS_AT_ONCE + 1);
            return Math.min(
                    last,
                    local.markersFrom(from, MARKERS_AT_ONCE).stream()
                            .filter(row -> row.marker().allocationRoot().equals(recorded))
                            .mapToLong(MarkerEntity::number)
                            .max()
                            .orElse(0));
        });
    }
}
