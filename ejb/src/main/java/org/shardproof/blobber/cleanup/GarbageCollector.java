package org.shardproof.blobber.cleanup;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.Rotation;

/** Deletes the rows and shards that commits and rollbacks have replaced, once no challenge, reader or rollback can need them. */
public final class GarbageCollector {
    private static final int MARKERS_AT_ONCE = 1000;

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final Set<AllocationId> changed = ConcurrentHashMap.newKeySet();
    private final Rotation<AllocationId> others = new Rotation<>(2);

    public GarbageCollector(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
    }

    /** For an allocation that has just been fetched from the ledger, and may have changed. */
    public void reconsider(AllocationId allocationId) {
        changed.add(allocationId);
    }

    /** The ledger is asked about those that have changed, and in turn about a few of the others that have anything to delete. */
    public void step() {
        Set<AllocationId> due = new TreeSet<>(changed);
        changed.removeAll(due);
        List<AllocationId> waiting =
                localSlots.allocationIds().stream().filter(this::hasGarbage).toList();
        due.addAll(others.next(waiting));
        BestEffort.forEach(waiting.stream().filter(due::contains).toList(), this::collect);
    }

    private boolean hasGarbage(AllocationId allocationId) {
        return localSlots.read(allocationId, LocalSlot::unsettledMarker).isPresent()
                || firstRetiringMarker(allocationId).isPresent();
    }

    private void collect(AllocationId allocationId) {
        // Read before the ledger is asked, so that its answer is not about an earlier commit.
        Optional<MarkerEntity> unsettled = localSlots.read(allocationId, LocalSlot::unsettledMarker);

        Allocation allocation = node.ledger().allocation(allocationId);
        unsettled.filter(row -> isFinal(row.marker(), allocation)).ifPresent(row -> settle(allocationId, row.number()));
        firstRetiringMarker(allocationId)
                .ifPresent(first -> localSlots.deleteRetired(allocationId, lastUnneeded(allocation, first)));
    }

    private Optional<Long> firstRetiringMarker(AllocationId allocationId) {
        return localSlots.read(allocationId, local -> local.tree().firstRetiringMarker());
    }

    /** Without this, only the next commit would free what the latest one deleted, and there may never be one. */
    private void settle(AllocationId allocationId, long markerNumber) {
        localSlots.change(allocationId, local -> {
            if (local.row().latestMarker() == markerNumber) {
                local.tree().settle(markerNumber);
            }
        });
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

    /** The last marker whose retired rows can be deleted. Those of marker n can go once the ledger refers only to n or later. */
    private long lastUnneeded(Allocation allocation, long oldest) {
        AllocationId allocationId = allocation.id();
        // Read after the allocation: a challenge made later names the allocation's redeemed marker, or a newer one.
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
            Hash recorded = allocation.version().root(slot.slot());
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
