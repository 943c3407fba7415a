package org.shardproof.ledger.allocation;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.node.NodeContext;

/** Signs what an allocation's blobbers keep for the day when the ledger is gone. */
public final class EvidenceSigner {
    private final NodeContext ledger;
    private final AllocationViews views;
    private final long round;

    public EvidenceSigner(NodeContext ledger, AllocationViews views, long round) {
        this.ledger = ledger;
        this.views = views;
        this.round = round;
    }

    /** The version is only for a blobber that holds or rebuilds a slot. A Züs client's allocation has no evidence. */
    @Nullable
    AllocationEvidence of(AllocationEntity entity, NodeId callerId) {
        Allocation allocation = views.of(entity, round);
        Transaction request = allocation.request();
        if (request == null) {
            return null;
        }
        boolean holds = allocation.slotOf(callerId).isPresent()
                || allocation.repairBy(callerId).isPresent();
        return new AllocationEvidence(
                request,
                ledger.wallet().publicKey().hex(),
                allocation
                        .roster(ledger.ledger().urls(), ledger.clock().instant().getEpochSecond())
                        .signedBy(ledger.wallet()),
                holds
                        ? RecordedVersion.current(
                                allocation.version(), allocation.ownerId(), entity.versionDated(), ledger.wallet())
                        : null,
                null);
    }
}
