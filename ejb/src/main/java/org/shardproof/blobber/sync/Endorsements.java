package org.shardproof.blobber.sync;

import java.util.Comparator;
import java.util.stream.Stream;
import org.shardproof.blobber.evidence.StoredEvidence;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Keeps each owner's endorsement of the blobber's own ledger. */
record Endorsements(NodeContext node, Database database) {
    /** For a rebuild. Only the other blobbers have it. */
    void fetchIfMissing(AllocationEvidence own) {
        if (own.isEndorsedWith(node.ledger().chain().authority())) {
            return;
        }
        node
                .clients()
                .parallel()
                .each(
                        own.roster().blobbers(),
                        fellow -> node.clients()
                                .rosters(fellow.url(), own.request().clientId()))
                .values()
                .values()
                .stream()
                .flatMap(shown -> shown.allocations().stream())
                .flatMap(shown -> Stream.ofNullable(shown.endorsement()))
                .filter(endorsement -> isValid(endorsement, own))
                .max(Comparator.comparingLong(Endorsement::number))
                .ifPresent(endorsement -> endorse(own.allocationId(), endorsement));
    }

    void endorse(AllocationId allocationId, Endorsement endorsement) {
        database.update(entities -> {
            StoredEvidence stored = new StoredEvidence(entities, allocationId);
            ShardproofException.require(
                    isValid(endorsement, stored.require()),
                    ErrorCode.INVALID_SIGNATURE,
                    "the endorsement is not the owner's for this blobber's ledger");
            stored.endorse(endorsement);
        });
    }

    private boolean isValid(Endorsement endorsement, AllocationEvidence own) {
        return endorsement.ledgerKey().equals(node.ledger().key().hex())
                && endorsement.isFrom(own.owner(), own.allocationId());
    }
}
