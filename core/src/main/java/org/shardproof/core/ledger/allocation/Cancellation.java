package org.shardproof.core.ledger.allocation;

import java.time.Instant;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * The owner's signed call that ends an allocation. One with data is kept until round {@code endsInRound}, which is at about
 * {@code endsAt}, and until then the owner can take the call back.
 */
public record Cancellation(Transaction request, long endsInRound, long endsAt) {
    public boolean isBy(PublicKey owner, AllocationId allocationId) {
        return request.clientId().equals(owner.id())
                && request.isAuthentic()
                && request.isCall()
                && request.input() instanceof Input.Ending ending
                && ending.allocationId().equals(allocationId);
    }

    /** To follow the allocation's name. */
    public String advice(AllocationId allocationId) {
        return "is cancelled, and its files will be deleted at about " + Instant.ofEpochSecond(endsAt)
                + "; 'shardproof allocation resume --allocation " + allocationId.shortForm() + "' takes that back";
    }
}
