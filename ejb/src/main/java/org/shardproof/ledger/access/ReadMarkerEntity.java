package org.shardproof.ledger.access;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.ReadMarker;

/** The latest read marker that a blobber has redeemed for one reader and allocation. */
@Entity
@Table(name = "read_marker")
public class ReadMarkerEntity {
    @Id
    private String id;

    @Column(name = "marker_json")
    private String body;

    protected ReadMarkerEntity() {}

    ReadMarkerEntity(ReadMarker marker) {
        this.id = ReadMarker.key(marker.allocationId(), marker.blobberId(), marker.clientId());
        this.body = Json.text(marker);
    }

    ReadMarker marker() {
        return Json.parse(body, ReadMarker.class);
    }
}
