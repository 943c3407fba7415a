package org.shardproof.client.objects.evidence;

import java.util.List;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * What a client remembers of one of its allocations.
 *
 * @param created the date of the request that made it, and {@code nonce} that request's
 * @param seen the latest version that the client has read or written
 * @param ledgerStarted the start of the ledger that the blobbers have shown to be current, or {@link #UNCONFIRMED}
 */
public record KnownAllocation(
        int format,
        AllocationId id,
        String ownerId,
        long created,
        long nonce,
        List<PieceChallenge.Party> blobbers,
        AllocationVersion.Position seen,
        long ledgerStarted) {

    static final int FORMAT = 1;
    static final long UNCONFIRMED = -1;

    static KnownAllocation of(Transaction request) {
        return new KnownAllocation(
                FORMAT,
                AllocationId.of(request.hash()),
                request.clientId(),
                request.creationDate(),
                request.transactionNonce(),
                List.of(),
                AllocationVersion.Position.START,
                UNCONFIRMED);
    }

    KnownAllocation with(List<PieceChallenge.Party> others, AllocationVersion.Position version) {
        return new KnownAllocation(format, id, ownerId, created, nonce, others, version, ledgerStarted);
    }

    KnownAllocation confirming(long started) {
        return new KnownAllocation(format, id, ownerId, created, nonce, blobbers, seen, started);
    }
}
