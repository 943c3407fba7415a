package org.shardproof.core.ledger.allocation;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.marker.WriteMarker;

/**
 * Takes out of an allocation's records the hashes that would confirm a guess. A file-meta root is over names and the hashes of
 * stored bytes, so in a tree without any it is over names alone; a signature over it is as telling. A missing shard's root
 * follows from one file's bytes.
 */
public final class Redaction {
    /** Stands in place of a hash or a signature. */
    public static final String WITHHELD = "withheld";

    private Redaction() {}

    /** Whether a stranger is shown less than all of it. The answer is the same for what a stranger is shown. */
    public static boolean appliesTo(Allocation allocation) {
        return Stream.concat(Stream.of(allocation.version()), Stream.ofNullable(allocation.previousVersion()))
                        .anyMatch(Redaction::hasOnlyNames)
                || allocation.blobberDetails().stream()
                        .anyMatch(slot -> !slot.gaps().isEmpty() || hasOnlyNames(slot));
    }

    public static boolean appliesTo(Repair repair) {
        return repair.marker() != null && hasOnlyNames(repair.marker());
    }

    /** For a marker with chain fields, which say how much its tree stores. */
    public static boolean hasOnlyNames(WriteMarker marker) {
        return marker.chainSize() == 0;
    }

    public static Allocation of(Allocation allocation) {
        AllocationVersion previous = allocation.previousVersion();
        return new Allocation(
                allocation.id(),
                allocation.dataShards(),
                allocation.parityShards(),
                allocation.size(),
                allocation.startTime(),
                allocation.ownerId(),
                allocation.ownerPublicKey(),
                allocation.signedRequests(),
                allocation.fileOptions(),
                allocation.request(),
                of(allocation.version()),
                previous == null ? null : of(previous),
                allocation.restoring(),
                allocation.funding(),
                allocation.blobberDetails().stream().map(Redaction::of).toList(),
                allocation.blobbers());
    }

    public static Repair of(Repair repair) {
        return appliesTo(repair)
                ? new Repair(repair.order(), repair.state(), repair.closedRound(), ofAny(repair.marker()))
                : repair;
    }

    public static WriteMarker of(WriteMarker marker) {
        return new WriteMarker(
                marker.allocationRoot(),
                marker.prevAllocationRoot(),
                WITHHELD,
                marker.allocationId(),
                marker.blobberId(),
                marker.clientId(),
                marker.size(),
                marker.chainSize(),
                marker.chainHash(),
                marker.timestamp(),
                WITHHELD);
    }

    private static Allocation.Slot of(Allocation.Slot slot) {
        return new Allocation.Slot(
                slot.slot(),
                slot.blobberId(),
                slot.name(),
                slot.url(),
                slot.state(),
                hasOnlyNames(slot) ? ofAny(slot.redeemed()) : slot.redeemed(),
                slot.repair(),
                withheld(slot.gaps()),
                slot.formers(),
                slot.heldSince(),
                slot.funding());
    }

    private static AllocationVersion of(AllocationVersion version) {
        if (!hasOnlyNames(version)) {
            return version;
        }
        AllocationVersion.Primary primary = version.primary();
        return new AllocationVersion(
                version.allocationId(),
                version.number(),
                version.timestamp(),
                WITHHELD,
                version.slotRoots(),
                withheld(version.slotSeals()),
                primary == null
                        ? null
                        : new AllocationVersion.Primary(
                                new WriteMarker.Tree(primary.tree().allocationRoot(), WITHHELD, 0), WITHHELD),
                WITHHELD,
                0,
                WITHHELD);
    }

    private static @Nullable WriteMarker ofAny(@Nullable WriteMarker marker) {
        return marker == null ? null : of(marker);
    }

    private static List<String> withheld(List<String> hashes) {
        return Collections.nCopies(hashes.size(), WITHHELD);
    }

    private static boolean hasOnlyNames(AllocationVersion version) {
        return version.size() == 0 && !version.isEmpty();
    }

    private static boolean hasOnlyNames(Allocation.Slot slot) {
        return slot.redeemed() != null && slot.funding().stats().usedSize() == 0;
    }
}
