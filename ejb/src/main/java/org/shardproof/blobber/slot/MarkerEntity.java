package org.shardproof.blobber.slot;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;

/** A write marker in a slot's chain. {@code repairId} is set on one that the ledger signed. */
@Entity
@Table(name = "marker")
public class MarkerEntity {
    @Id
    @SequenceGenerator(name = "row_id", sequenceName = "row_id", allocationSize = 100)
    @GeneratedValue(strategy = GenerationType.SEQUENCE, generator = "row_id")
    private long id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "marker_number")
    private long number;

    @Column(name = "allocation_root")
    private String allocationRoot;

    @Column(name = "signed_at")
    private long signedAt;

    @Column(name = "repair_id")
    private String repairId;

    /** The seal of the tree that the marker is for. */
    @Column
    private String seal;

    @Column(name = "marker_json")
    private String body;

    protected MarkerEntity() {}

    MarkerEntity(WriteMarker marker, long number, String repairId, Hash seal) {
        this.seal = seal.hex();
        this.allocationId = marker.allocationId().hex();
        this.number = number;
        this.allocationRoot = marker.allocationRoot().hex();
        this.signedAt = marker.timestamp();
        this.repairId = repairId;
        this.body = Json.text(marker);
    }

    /** By a marker for the same tree. */
    void replace(WriteMarker marker) {
        signedAt = marker.timestamp();
        body = Json.text(marker);
    }

    public long number() {
        return number;
    }

    public String repairId() {
        return repairId;
    }

    public Hash seal() {
        return new Hash(seal);
    }

    public WriteMarker marker() {
        return Json.parse(body, WriteMarker.class);
    }
}
