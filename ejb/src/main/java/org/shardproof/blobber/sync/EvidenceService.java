package org.shardproof.blobber.sync;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.evidence.Peers;
import org.shardproof.blobber.evidence.StoredEvidence;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.Voucher;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Serves the evidence and the records that {@link RecordReplica} keeps. */
public final class EvidenceService {
    private final NodeContext node;
    private final Database database;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final Peers peers;

    public EvidenceService(
            NodeContext node, Database database, LocalSlots localSlots, RecordReplica replica, Peers peers) {
        this.node = node;
        this.database = database;
        this.localSlots = localSlots;
        this.replica = replica;
        this.peers = peers;
    }

    /** Only what the ledger would show anybody. */
    public BlobberReplies.Rosters rosters(String ownerId) {
        return new BlobberReplies.Rosters(
                database.read(entities -> StoredEvidence.ownedBy(entities, ownerId)).stream()
                        .map(evidence -> evidence.withVersion(null))
                        .toList(),
                node.ledger().urls(),
                node.ledger().key().hex(),
                peers.urls());
    }

    /** It asks the ledger only about an allocation that the sync worker has yet to come to. */
    public BlobberReplies.Kept kept(AllocationId allocationId) {
        AllocationEvidence evidence = replica.evidence(allocationId).orElseGet(() -> {
            replica.fetchVersions(allocationId);
            return database.read(entities -> new StoredEvidence(entities, allocationId).require());
        });
        return new BlobberReplies.Kept(
                evidence,
                localSlots
                        .read(allocationId, local -> Optional.ofNullable(local.latestMarker()))
                        .orElse(null),
                evidence.isEndorsed() ? null : Voucher.of(allocationId, evidence.ledgerKey(), node.wallet()));
    }

    public BlobberReplies.Kept update(AllocationId allocationId, @Nullable Endorsement endorsement) {
        replica.fetch(allocationId);
        if (endorsement != null) {
            new Endorsements(node, database).endorse(allocationId, endorsement);
        }
        return kept(allocationId);
    }

    /** {@code level} is the one that the client states, as it does to the ledger. */
    public Replies.ObjectPage objects(AllocationId allocationId, Hash directoryHash, String after, long level) {
        return database.read(entities -> {
            StoredEvidence stored = new StoredEvidence(entities, allocationId);
            ShardproofException.require(
                    stored.require().version() != null,
                    ErrorCode.UNAVAILABLE,
                    "it is still fetching the allocation's records");
            MinClient.checkAdmits(stored.records().minClient(), level);
            return stored.records().page(directoryHash, after);
        });
    }
}
