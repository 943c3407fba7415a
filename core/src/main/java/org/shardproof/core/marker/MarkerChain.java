package org.shardproof.core.marker;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** Which marker may follow which. Blobbers apply it at commit, and validators to the markers in a proof. */
public final class MarkerChain {
    private MarkerChain() {}

    /** The chain hash of the marker after {@code previous}. */
    public static Hash chainHash(@Nullable WriteMarker previous, Hash allocationRoot) {
        return fold(carriedBy(previous), allocationRoot);
    }

    /** The hash that the next marker continues from. A chain starts afresh from an empty root. */
    public static Hash carriedBy(@Nullable WriteMarker previous) {
        return previous == null || previous.allocationRoot().isEmpty() ? Hash.NONE : previous.chainHash();
    }

    public static Hash fold(Hash chainHash, Hash allocationRoot) {
        return Hash.of(Hashes.sha256(chainHash.bytes(), allocationRoot.bytes()));
    }

    /** Whether the chain fields of {@code next} can be checked against those before it. */
    public static boolean areChained(@Nullable WriteMarker previous, WriteMarker next) {
        return next.isChained() && (previous == null || previous.isChained());
    }

    /**
     * The earliest time of a write on top of {@code previous}. Roots recur, so a challenge names its marker by its time and chain
     * hash too. Where there is no chain hash, or it starts afresh, as after a repair, the time alone has to tell
     * two markers apart.
     */
    public static long earliestAfter(WriteMarker previous, boolean chained, Hash allocationRoot) {
        boolean chainGoesOn = chained
                && previous.isChained()
                && !previous.prevAllocationRoot().isEmpty()
                && !previous.allocationRoot().isEmpty()
                && !allocationRoot.isEmpty();
        return previous.timestamp() + (chainGoesOn ? 0 : 1);
    }

    /** Refuses {@code next} unless it is a write on top of {@code previous} or its rollback. Returns the change in size. */
    public static long checkFollows(@Nullable WriteMarker previous, WriteMarker next) {
        long change = next.isRollback() ? checkRollback(previous, next) : checkWrite(previous, next);
        if (areChained(previous, next)) {
            ShardproofException.require(
                    next.chainHash().equals(chainHash(previous, next.allocationRoot())),
                    ErrorCode.CHAIN_HASH_MISMATCH,
                    "the marker's chain hash does not continue from the previous marker");
            ShardproofException.require(
                    next.chainSize() >= 0 && next.chainSize() == (previous == null ? 0 : previous.chainSize()) + change,
                    ErrorCode.INVALID_CHAIN_SIZE,
                    "the marker's chain size does not continue from the previous marker");
        }
        return change;
    }

    /** The bytes that the signer says are stored after the last of a checked chain, where the markers tell. */
    public static OptionalLong signedTotal(List<WriteMarker> chain) {
        OptionalLong total = OptionalLong.empty();
        long lastSize = 0;
        for (WriteMarker marker : chain) {
            if (marker.isChained()) {
                total = OptionalLong.of(marker.chainSize());
            } else if (marker.prevAllocationRoot().isEmpty()) {
                total = OptionalLong.of(marker.isRollback() ? 0 : marker.size());
            } else if (total.isPresent()) {
                total = OptionalLong.of(total.getAsLong() + (marker.isRollback() ? -lastSize : marker.size()));
            }
            lastSize = marker.size();
        }
        return total;
    }

    private static long checkWrite(@Nullable WriteMarker previous, WriteMarker next) {
        ShardproofException.require(
                next.prevAllocationRoot().equals(previous == null ? Hash.NONE : previous.allocationRoot()),
                ErrorCode.ALLOCATION_ROOT_MISMATCH,
                "the marker's previous root is not the current root");
        boolean inOrder = previous == null
                || next.timestamp() >= earliestAfter(previous, next.isChained(), next.allocationRoot());
        ShardproofException.require(
                inOrder,
                ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                "the marker is not newer than the previous marker");
        return next.size();
    }

    private static long checkRollback(@Nullable WriteMarker previous, WriteMarker next) {
        // A repair marker can repeat the root, time and chain hash of the owner's first write, but is nobody's to undo.
        if (previous == null
                || previous.isRollback()
                || !next.clientId().equals(previous.clientId())
                || next.timestamp() != previous.timestamp()
                || !next.allocationRoot().equals(previous.prevAllocationRoot())
                || (next.size() != 0 && next.size() != -previous.size())) {
            throw new ShardproofException(
                    ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                    "the rollback marker does not undo the previous marker");
        }
        return -previous.size();
    }
}
