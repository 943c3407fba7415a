package org.shardproof.blobber.sync;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;

/** The blobber's part in an adoption: it hands its evidence to a ledger that lacks an allocation, and later its marker. */
public final class Handover {
    /** The ledger keeps what it is handed, unless it is restored from a backup or lost once more. */
    private static final Duration HANDED_IN_FOR = Duration.ofMinutes(10);

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final Consumer<AllocationId> forgetReaders;
    private final ExpiringCache<AllocationId, Boolean> handedIn;

    /** {@code forgetReaders} drops an allocation's read counters, or the ledger would charge again for all that was ever read. */
    public Handover(NodeContext node, LocalSlots localSlots, Consumer<AllocationId> forgetReaders) {
        this.node = node;
        this.localSlots = localSlots;
        this.forgetReaders = forgetReaders;
        this.handedIn = new ExpiringCache<>(node.clock(), HANDED_IN_FOR);
    }

    void handIn(AllocationEvidence evidence) {
        handedIn.get(evidence.allocationId(), () -> {
            node.ledger().execute(new AdoptionCall.HandInEvidence(evidence));
            return Optional.of(true);
        });
    }

    /** For a slot that awaits its marker. One that has none to show is left to a repair. */
    void resume(Allocation allocation, Allocation.Slot slot) {
        AllocationId id = allocation.id();
        handedIn.forgetAll();
        forgetReaders.accept(id);
        Optional<MarkerEntity> found = localSlots.read(
                id,
                local -> local.markersFrom(local.row().latestMarker(), 1).stream()
                        .findFirst());
        RepairOrder order = slot.repair();
        if (found.isEmpty() || (order != null && localSlots.read(id, local -> local.isRebuiltBy(order.id())))) {
            return;
        }
        MarkerEntity latest = found.get();
        WriteMarker marker = latest.marker();
        if (!latest.repairId().isEmpty() && !marker.isFrom(node.ledger().key(), id, node.id())) {
            WriteMarker renewed =
                    Json.parse(node.ledger().execute(new AdoptionCall.RenewMarker(id)), WriteMarker.class);
            if (!renewed.allocationRoot().equals(marker.allocationRoot())) {
                return;
            }
            localSlots.change(id, local -> local.renew(latest.number(), renewed));
            marker = renewed;
        }
        Hash previousSeal = localSlots.read(id, local -> local.sealBefore(latest.number()));
        node.ledger().execute(new AdoptionCall.ResumeSlot(marker, latest.repairId(), latest.seal(), previousSeal));
    }
}
