package org.shardproof.blobber.read;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.ReadMarker;

/** A reader's latest marker for one allocation. It waits in the redemption queue until the ledger has it. */
@Entity
@Table(name = "read_total")
public class ReadTotalEntity {
    @Id
    private String id;

    @Column
    private boolean redeemed;

    @Column(name = "marker_json")
    private String body;

    protected ReadTotalEntity() {}

    ReadTotalEntity(ReadMarker marker) {
        this.id = ReadMarker.key(marker.allocationId(), marker.blobberId(), marker.clientId());
        this.body = Json.text(marker);
    }

    String id() {
        return id;
    }

    ReadMarker marker() {
        return Json.parse(body, ReadMarker.class);
    }

    /** A newer marker may have come while the older was on its way. */
    void redeemedUpTo(long counter) {
        redeemed = counter >= marker().counter();
    }
}
