package org.shardproof.blobber.holding;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;

/** An allocation that this blobber holds a slot of. Markers are numbered from 1. */
@Entity
@Table(name = "holding")
public class HoldingEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "terms_json")
    private String terms;

    /** Which rows are the tree. A rebuild writes another tree beside it and then switches. */
    @Column(name = "tree_id")
    private String treeId;

    @Column(name = "latest_marker")
    private long latestMarker;

    @Column(name = "redeemed_marker")
    private long redeemedMarker;

    /** Set until the ledger has been told. */
    @Column(name = "loss_found")
    private boolean lossFound;

    protected HoldingEntity() {}

    HoldingEntity(Terms terms) {
        this.allocationId = terms.allocationId();
        this.terms = Json.text(terms);
        this.treeId = terms.allocationId();
    }

    public Terms terms() {
        return Json.parse(terms, Terms.class);
    }

    public long latestMarker() {
        return latestMarker;
    }

    public void setLossFound(boolean found) {
        lossFound = found;
    }

    public long unredeemed() {
        return latestMarker - redeemedMarker;
    }

    public void redeemed(long number) {
        redeemedMarker = Math.max(redeemedMarker, number);
    }

    void agree(Terms fresh) {
        terms = Json.text(fresh);
    }

    String treeId() {
        return treeId;
    }

    long nextMarker() {
        return ++latestMarker;
    }

    void switchTo(String newTreeId) {
        treeId = newTreeId;
    }
}
