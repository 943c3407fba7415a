package org.shardproof.client.objects.write;

import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;

/** A blobber that takes part in a write, with the slot that it held when the write began. */
public record Participant(int slot, String id, String name, BlobberClient client) {
    boolean isPrimary() {
        return slot == Layout.PRIMARY;
    }

    boolean holdsSlotOf(Allocation allocation) {
        return allocation.slot(slot).blobberId().equals(id);
    }
}
