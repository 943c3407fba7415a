package org.shardproof.core.ledger;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.marker.WriteMarker;

/** An owner's space on the network, with the blobber and state of each slot. */
public record Allocation(
        String id,
        int dataShards,
        int parityShards,
        long size,
        long startTime,
        String ownerId,
        String ownerPublicKey,
        boolean signedRequests,
        AllocationVersion version,
        List<Slot> blobberDetails) {

    /** {@code redeemed} is the blobber's last marker that the ledger has; {@code repair} the slot's open order. */
    public record Slot(
            int slot,
            String blobberId,
            String name,
            String url,
            SlotState state,
            @Nullable WriteMarker redeemed,
            @Nullable RepairOrder repair) {}

    public Layout layout() {
        return new Layout(dataShards, parityShards);
    }

    public PublicKey owner() {
        return new PublicKey(ownerPublicKey);
    }

    public Optional<Slot> slotOf(String blobberId) {
        return blobberDetails.stream()
                .filter(slot -> slot.blobberId().equals(blobberId))
                .findFirst();
    }

    /** The open order, if any, that tells this blobber to rebuild a slot. */
    public Optional<RepairOrder> repairBy(String blobberId) {
        return blobberDetails.stream()
                .flatMap(slot -> Stream.ofNullable(slot.repair()))
                .filter(order -> order.targetId().equals(blobberId))
                .findFirst();
    }

    /** How many blobbers must take a commit, so that one can still be lost. */
    public int writeQuorum() {
        return dataShards + 1;
    }
}
