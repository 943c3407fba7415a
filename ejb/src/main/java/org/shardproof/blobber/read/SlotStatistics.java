package org.shardproof.blobber.read;

import java.time.Duration;
import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ZusBlobberReplies;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;

/** Describes this blobber's slots to anybody, from the ledger's records. */
public final class SlotStatistics {
    /** Otherwise strangers could use up the blobber's rate of requests to the ledger. */
    private static final Duration CACHED_FOR = Duration.ofSeconds(5);

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final ExpiringCache<AllocationId, Allocation> cached;

    public SlotStatistics(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
        this.cached = new ExpiringCache<>(node.clock(), CACHED_FOR);
    }

    public ZusBlobberReplies.SlotStats of(AllocationId allocationId) {
        return localSlots
                .terms(allocationId)
                .flatMap(held ->
                        cached.get(allocationId, () -> Optional.of(node.ledger().allocation(allocationId))))
                .flatMap(allocation ->
                        allocation.slotOf(node.id()).map(slot -> ZusBlobberReplies.SlotStats.of(allocation, slot)))
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, "this blobber holds no slot of the allocation"));
    }
}
