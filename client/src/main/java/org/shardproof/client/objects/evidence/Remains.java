package org.shardproof.client.objects.evidence;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** What an allocation's blobbers still have of it. One that does not answer has not deleted it. */
public enum Remains {
    /** Most of them answer, and none of those has anything. */
    NONE,
    SOME,
    UNKNOWN;

    /** Only versions after {@code ignored} count, if that is given: a restored ledger hands its own to the blobbers again. */
    public static Remains of(
            AllocationId id,
            List<PieceChallenge.Party> blobbers,
            AllocationVersion.@Nullable Position ignored,
            NodeClients clients) {
        Collection<Boolean> answers = clients.parallel()
                .each(
                        blobbers,
                        blobber -> holds(id, blobber, clients)
                                && (ignored == null || isPast(ignored, id, blobber, clients)))
                .values()
                .values();
        if (answers.contains(true)) {
            return SOME;
        }
        return answers.size() > blobbers.size() / 2 ? NONE : UNKNOWN;
    }

    private static boolean holds(AllocationId id, PieceChallenge.Party blobber, NodeClients clients) {
        return clients.rosters(blobber.url(), clients.wallet().id()).allocations().stream()
                .anyMatch(evidence -> evidence.allocationId().equals(id));
    }

    private static boolean isPast(
            AllocationVersion.Position position, AllocationId id, PieceChallenge.Party blobber, NodeClients clients) {
        RecordedVersion held =
                clients.blobber(id, blobber).evidence().evidence().checked(id).version();
        return held != null && held.version().position().isAfter(position);
    }
}
