package org.shardproof.client.objects.evidence;

import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.AllocationEvidence;

/** For a ledger that adopts an allocation, and so has only evidence to go by. */
public final class KeptTree {
    private KeptTree() {}

    /** That version's records, as the blobber serves them. */
    public static VerifiedTree of(AllocationEvidence evidence, AllocationVersion version, BlobberClient blobber) {
        return new VerifiedTree(blobber, Answers.allocation(evidence, version, holder -> SlotState.OFFLINE));
    }
}
