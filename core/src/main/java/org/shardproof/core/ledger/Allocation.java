package org.shardproof.core.ledger;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.marker.WriteMarker;

/**
 * An owner's space on the network, with the blobber and state of each slot. {@code previousVersion} is the one that a
 * rollback would restore.
 */
public record Allocation(
        String id,
        int dataShards,
        int parityShards,
        long size,
        long startTime,
        String ownerId,
        String ownerPublicKey,
        boolean signedRequests,
        int fileOptions,
        AllocationVersion version,
        @Nullable AllocationVersion previousVersion,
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

    public record Address(String id, String url) {}

    /** Züs clients put this in a blobber's routes. It is the id for as long as the terms do not change. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String tx() {
        return id;
    }

    /** In slot order, as Züs clients read it. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public List<Address> blobbers() {
        return blobberDetails.stream()
                .map(slot -> new Address(slot.blobberId(), slot.url()))
                .toList();
    }

    /** A Züs client sends the ledger no object records, so the ledger knows only the markers of its allocations. */
    public boolean isRecorded() {
        return signedRequests;
    }

    /** Whether a blobber's marker is for a commit that the ledger has not recorded, or has seen rolled back. */
    public boolean isOvertakenBy(WriteMarker marker, int slot) {
        return version.isOvertakenBy(marker, slot, ownerId);
    }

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
