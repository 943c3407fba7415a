package org.shardproof.client.objects.evidence;

import java.util.List;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * What a client remembers of one of its allocations.
 *
 * @param created the date of the request that made it, and {@code nonce} that request's. After a recode they are the first allocation's
 * @param earlier the allocations that it was recoded from
 * @param seen the latest version that the client has read or written
 * @param ledgerStarted the start of the ledger that the blobbers have shown to be current, or {@link #UNCONFIRMED}
 */
public record KnownAllocation(
        int format,
        AllocationId id,
        String ownerId,
        long created,
        long nonce,
        List<AllocationId> earlier,
        List<PieceChallenge.Party> blobbers,
        AllocationVersion.Position seen,
        long ledgerStarted) {

    static final int FORMAT = 1;
    static final long UNCONFIRMED = -1;

    static KnownAllocation of(Transaction request) {
        Lineage lineage = Lineage.of(request);
        return new KnownAllocation(
                FORMAT,
                AllocationId.of(request.hash()),
                request.clientId(),
                lineage.created(),
                lineage.nonce(),
                lineage.earlier(),
                List.of(),
                AllocationVersion.Position.START,
                UNCONFIRMED);
    }

    KnownAllocation with(List<PieceChallenge.Party> others, AllocationVersion.Position version) {
        return new KnownAllocation(format, id, ownerId, created, nonce, earlier, others, version, ledgerStarted);
    }

    KnownAllocation confirming(long started) {
        return new KnownAllocation(format, id, ownerId, created, nonce, earlier, blobbers, seen, started);
    }
}
