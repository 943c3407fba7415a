package org.shardproof.client.volume.store;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;

/** How much an allocation can still take. Removing a file takes room too, so a little is kept for that. */
public final class Room {
    private static final long LEAST_RESERVE = 128 << 10;
    private static final long MOST_RESERVE = 16 << 20;
    private static final int SHARE_RESERVED = 16;

    private Room() {}

    /** What all its objects take, before they are coded. */
    public static long used(Allocation allocation) {
        return allocation.version().size() * allocation.dataShards();
    }

    public static long free(Allocation allocation) {
        return allocation.size() - used(allocation);
    }

    /** {@code freeing} is for a write that leads to more room, and so may use the reserve. */
    public static void check(Allocation allocation, long bytes, boolean freeing) {
        ShardproofException.require(
                bytes <= (freeing ? free(allocation) : freeBesideReserve(allocation)),
                ErrorCode.MAX_ALLOCATION_SIZE,
                "the allocation is full");
    }

    public static long freeBesideReserve(Allocation allocation) {
        return free(allocation) - Math.max(LEAST_RESERVE, Math.min(MOST_RESERVE, allocation.size() / SHARE_RESERVED));
    }
}
