package org.shardproof.client.objects.evidence;

import java.util.Map;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Voucher;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.marker.WriteMarker;

/**
 * Checks a ledger's key that the owner has not signed for, as with version 0.1.0 or after an adoption. The owner has still signed
 * for the blobbers, in their markers, so a liar can neither invent those nor answer in their names.
 */
public final class Vouchers {
    private Vouchers() {}

    /** Whether more of the roster's blobbers vouch for the key than may lie. One is never enough. */
    public static boolean confirm(AllocationEvidence evidence, NodeClients owner) {
        return owner
                        .parallel()
                        .each(evidence.roster().blobbers(), blobber -> vouches(blobber, evidence, owner))
                        .values()
                        .entrySet()
                        .stream()
                        .filter(Map.Entry::getValue)
                        .map(answer -> answer.getKey().id())
                        .distinct()
                        .count()
                > Math.max(1, evidence.layout().toleratedLiars());
    }

    private static boolean vouches(PieceChallenge.Party blobber, AllocationEvidence evidence, NodeClients owner) {
        AllocationId id = evidence.allocationId();
        BlobberReplies.Kept kept = owner.blobber(id, blobber).evidence();
        WriteMarker marker = kept.marker();
        Voucher voucher = kept.voucher();
        return marker != null
                && voucher != null
                && marker.isFrom(evidence.owner(), id, blobber.id())
                && voucher.isFrom(blobber.id(), id, evidence.ledgerKey());
    }
}
