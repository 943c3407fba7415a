package org.shardproof.core.ledger.transaction;

import java.util.List;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.marker.WriteMarker;

/** The calls with which a ledger takes over allocations that it has no record of. */
public sealed interface AdoptionCall extends Input.Adoption {
    /**
     * From the operator: the ledger may adopt what the ledger with that key recorded. With {@code allowStale}, as many
     * blobbers as it takes to read an allocation are enough, even if they cannot show that they have its latest version.
     */
    record AdoptFrom(String ledgerKey, boolean allowStale) implements AdoptionCall {}

    /** From a blobber, for an allocation that it holds and its ledger does not know. */
    record HandInEvidence(AllocationEvidence evidence) implements AdoptionCall {}

    /** The ledger's own call. {@code used} has the bytes that each of the roster's holders stores. */
    record AdoptAllocation(Transaction request, Roster roster, List<Long> used) implements AdoptionCall {
        public AllocationId allocationId() {
            return AllocationId.of(request.hash());
        }
    }

    /** From the holder of an adopted slot whose latest marker is a former ledger's. The output is one to replace it. */
    record RenewMarker(AllocationId allocationId) implements AdoptionCall {}

    /** From the holder of an adopted slot: its latest marker, from which its chain goes on. The rest is as in a redemption. */
    record ResumeSlot(WriteMarker marker, String repairId, Hash seal, Hash previousSeal) implements AdoptionCall {}
}
