package org.shardproof.client.objects.write;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.WriteMarker;

/** A blobber that takes part in a write, with the slot that it held when the write began. */
public record Participant(int slot, NodeId id, String name, BlobberClient client) {
    boolean isPrimary() {
        return slot == Layout.PRIMARY;
    }

    boolean holdsSlotOf(Allocation allocation) {
        return allocation.slot(slot).blobberId().equals(id);
    }

    /** Empty if the blobber has no marker yet. */
    Optional<WriteMarker> latestMarker(Allocation allocation, PublicKey ledgerKey) {
        return verifiedMarker(client.latestMarkers().latestWriteMarker(), allocation, ledgerKey);
    }

    /** The next marker repeats figures from this one, so it must be signed by the owner or the ledger. */
    Optional<WriteMarker> verifiedMarker(@Nullable WriteMarker marker, Allocation allocation, PublicKey ledgerKey) {
        ShardproofException.require(
                marker == null
                        || marker.isFrom(allocation.owner(), allocation.id(), id)
                        || marker.isFrom(ledgerKey, allocation.id(), id),
                ErrorCode.INVALID_SIGNATURE,
                name + ": sent a forged write marker");
        return Optional.ofNullable(marker);
    }

    /** Whether its latest marker has the root that the version gives its slot. */
    boolean isAt(AllocationVersion version, Optional<WriteMarker> latest) {
        return latest.map(WriteMarker::allocationRoot).orElse(Hash.NONE).equals(version.root(slot));
    }
}
