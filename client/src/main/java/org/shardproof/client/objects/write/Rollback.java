package org.shardproof.client.objects.write;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;

/**
 * Undoes the latest commit: first on the ledger, then on the blobbers. If the client dies between the two, they are
 * one commit ahead of the ledger, which readers and the next writer know how to deal with.
 */
public final class Rollback {
    private Rollback() {}

    public static WriteResult run(AllocationId allocationId, NodeClients clients) {
        try (UploadSession session = new UploadSession(clients.ledger().allocation(allocationId), clients)) {
            Allocation allocation = session.lockAndRecover();
            new VerifiedTree(clients.ledger(), allocation).protection().checkCanRollBack();
            AllocationVersion earlier = allocation.previousVersion();
            if (earlier == null) {
                throw new ShardproofException(
                        ErrorCode.INVALID_OPERATION,
                        "there is no commit to roll back; only the latest can be, only once, and only within the ledger's rollback window (a day by default)");
            }
            VerifiedTree.checkSigned(allocation, earlier);
            Map<Participant, WriteMarker> ahead = new HashMap<>();
            session.each(participant -> toUndo(
                            participant, allocation, earlier, clients.ledger().key()))
                    .forEach((participant, marker) -> marker.ifPresent(latest -> ahead.put(participant, latest)));
            // A writer that got in between would leave the blobbers two commits ahead, which only a repair undoes.
            session.confirmLock();
            List<NodeId> acknowledged =
                    session.live().stream().map(Participant::id).toList();
            AllocationVersion restored = allocation.version().restoring(earlier, clients.wallet());
            clients.ledger().execute(new Input.RollbackObjects(restored, acknowledged));
            new CommitRecovery(session, clients).rollBack(ahead, earlier);
            new Publication(restored, clients).run(session, allocation.writeQuorum());
            return new WriteResult(1, session.problems());
        }
    }

    /** Empty for a blobber that is at the earlier version already. */
    private static Optional<WriteMarker> toUndo(
            Participant participant, Allocation allocation, AllocationVersion earlier, PublicKey ledgerKey) {
        BlobberReplies.LatestMarkers reply = participant.client().latestMarkers();
        Optional<WriteMarker> latest = participant.verifiedMarker(reply.latestWriteMarker(), allocation, ledgerKey);
        if (participant.isAt(earlier, latest)) {
            return Optional.empty();
        }
        ShardproofException.require(
                !reply.settled()
                        && latest.filter(marker ->
                                        earlier.isOvertakenBy(marker, participant.slot(), allocation.ownerId()))
                                .isPresent(),
                ErrorCode.CONFLICT,
                participant.name() + ": no longer has the version before");
        return latest;
    }
}
