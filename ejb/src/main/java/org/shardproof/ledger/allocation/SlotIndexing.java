package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import org.shardproof.core.id.NodeId;

/** The columns by which rounds and {@link AllocationChanges} find a slot without reading the others. */
@Embeddable
public class SlotIndexing {
    /** Whether it has a repair order, or may come to need one even if its holder stays. */
    @Column
    private boolean troubled;

    @Column
    private boolean changed;

    @Column(name = "changed_round")
    private long changedIn;

    /** The last blobber to give it up. */
    @Column(name = "former_id")
    private String formerId = "";

    protected SlotIndexing() {}

    void handOver(NodeId from, NodeId to) {
        formerId = from.equals(to) ? formerId : from.hex();
    }

    void beforeWriting(boolean isTroubled) {
        troubled = isTroubled;
        changed = true;
    }
}
