package org.shardproof.ledger.read;

import jakarta.persistence.EntityManager;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.registry.Registry;

/** Keeps each reader's running total. */
public final class ReadMarkers {
    private final EntityManager entities;

    public ReadMarkers(EntityManager entities) {
        this.entities = entities;
    }

    /** The sender may have lost its slot since the read, so only the marker has to name it. */
    public void redeem(String senderId, ReadMarker marker) {
        AllocationEntity allocation = new Allocations(entities).require(marker.allocationId());
        marker.checkSigned(
                allocation.id(),
                allocation.owner().id(),
                new Registry(entities).require(senderId).id());
        long before = latest(allocation.id(), senderId, marker.clientId())
                .map(ReadMarker::counter)
                .orElse(0L);
        ShardproofException.require(
                marker.counter() >= before, ErrorCode.STALE_READ_MARKER, "the counter is at " + before + " already");
        entities.merge(new ReadMarkerEntity(marker));
    }

    public Optional<ReadMarker> latest(String allocationId, String blobberId, String clientId) {
        return Optional.ofNullable(
                        entities.find(ReadMarkerEntity.class, ReadMarker.key(allocationId, blobberId, clientId)))
                .map(ReadMarkerEntity::marker);
    }
}
