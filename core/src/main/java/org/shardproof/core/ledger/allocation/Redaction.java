package org.shardproof.core.ledger.allocation;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;

/**
 * Takes out of an allocation's records the hashes that would confirm a guess. A file-meta root is over names and the hashes of
 * stored bytes, and a seal over those bytes; a signature over either is as telling. Only ciphertext makes them unguessable, so
 * they are withheld if the allocation is not encrypted, or the tree holds no data. A missing shard's root follows from one file's bytes.
 *
 * <p>An allocation root stays, since it covers every file's random id.
 */
public final class Redaction {
    /** Stands in place of a hash or a signature. */
    public static final Hash WITHHELD = new Hash("withheld");

    private Redaction() {}

    /** Whether a stranger is shown less than all of it. The answer is the same for what a stranger is shown. */
    public static boolean appliesTo(Allocation allocation) {
        boolean plain = isPlain(allocation);
        return Stream.concat(Stream.of(allocation.version()), Stream.ofNullable(allocation.previousVersion()))
                        .anyMatch(version -> isGuessable(version, plain))
                || allocation.blobberDetails().stream()
                        .anyMatch(slot -> !slot.gaps().isEmpty() || isGuessable(slot, plain));
    }

    public static boolean isRedacted(Repair repair) {
        return repair.marker() != null && repair.marker().signature().equals(WITHHELD.hex());
    }

    /** Whether a guess could be checked against a tree of the allocation that stores so many bytes. */
    public static boolean isGuessable(Allocation allocation, long storedBytes) {
        return storedBytes == 0 || isPlain(allocation);
    }

    public static Allocation of(Allocation allocation) {
        AllocationVersion previous = allocation.previousVersion();
        boolean plain = isPlain(allocation);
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
                of(allocation.version(), plain),
                previous == null ? null : of(previous, plain),
                allocation.restoring(),
                allocation.cancellation(),
                allocation.withdrawal(),
                allocation.funding(),
                allocation.blobberDetails().stream()
                        .map(slot -> of(slot, plain))
                        .toList(),
                allocation.blobbers(),
                allocation.ledgerStarted());
    }

    public static Repair of(Repair repair) {
        return new Repair(repair.order(), repair.state(), repair.closedRound(), ofAny(repair.marker()));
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
                WITHHELD.hex());
    }

    private static Allocation.Slot of(Allocation.Slot slot, boolean plain) {
        return new Allocation.Slot(
                slot.slot(),
                slot.blobberId(),
                slot.name(),
                slot.url(),
                slot.state(),
                isGuessable(slot, plain) ? ofAny(slot.redeemed()) : slot.redeemed(),
                slot.repair(),
                withheld(slot.gaps()),
                slot.formers(),
                slot.heldSince(),
                slot.funding());
    }

    private static AllocationVersion of(AllocationVersion version, boolean plain) {
        if (!isGuessable(version, plain)) {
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
                                new WriteMarker.Tree(
                                        primary.tree().allocationRoot(),
                                        WITHHELD,
                                        primary.tree().size()),
                                WITHHELD),
                WITHHELD,
                version.size(),
                WITHHELD.hex());
    }

    private static @Nullable WriteMarker ofAny(@Nullable WriteMarker marker) {
        return marker == null ? null : of(marker);
    }

    private static List<Hash> withheld(List<Hash> hashes) {
        return Collections.nCopies(hashes.size(), WITHHELD);
    }

    /** Unlike {@link Allocation#isEncrypted} it checks no signature, so it is not for deciding whether to encrypt. */
    public static boolean isPlain(Allocation allocation) {
        Transaction request = allocation.request();
        return !(request != null && request.input() instanceof Input.NewAllocation terms && terms.encrypted());
    }

    private static boolean isGuessable(AllocationVersion version, boolean plain) {
        return !version.isEmpty() && (plain || version.size() == 0);
    }

    private static boolean isGuessable(Allocation.Slot slot, boolean plain) {
        return slot.redeemed() != null && (plain || slot.funding().stats().usedSize() == 0);
    }
}
