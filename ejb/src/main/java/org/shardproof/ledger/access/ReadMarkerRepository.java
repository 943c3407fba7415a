package org.shardproof.ledger.access;

import jakarta.persistence.EntityManager;
import java.util.Optional;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.marker.ReadMarker;

/** Keeps each reader's latest marker, which the books have checked and paid for. */
public final class ReadMarkerRepository {
    private final EntityManager entities;

    public ReadMarkerRepository(EntityManager entities) {
        this.entities = entities;
    }

    public void keep(ReadMarker marker) {
        entities.merge(new ReadMarkerEntity(marker));
    }

    public Optional<ReadMarker> latest(AllocationId allocationId, NodeId blobberId, String clientId) {
        return Optional.ofNullable(
                        entities.find(ReadMarkerEntity.class, ReadMarker.key(allocationId, blobberId, clientId)))
                .map(ReadMarkerEntity::marker);
    }
}
