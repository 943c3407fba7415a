package org.shardproof.core.ledger.transaction;

import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.id.AllocationId;

/**
 * The allocations that one was recoded from, as its owner's request states them.
 *
 * @param earlier oldest first. A volume's keys follow from the first
 * @param created the date of the request that made the first, and {@code nonce} that request's. They keep its place among its owner's others
 */
public record Lineage(List<AllocationId> earlier, long created, long nonce) {
    /** Of any allocation. Most have no earlier one. */
    public static Lineage of(Transaction request) {
        Lineage stated =
                request.isCall() && request.input() instanceof Input.NewAllocation terms ? terms.replaces() : null;
        return stated == null ? new Lineage(List.of(), request.creationDate(), request.transactionNonce()) : stated;
    }

    /** What the successor of that allocation states. */
    public Lineage after(AllocationId id) {
        return new Lineage(Stream.concat(earlier.stream(), Stream.of(id)).toList(), created, nonce);
    }

    /** The one that it was copied from, or {@link AllocationId#NONE}. */
    public AllocationId parent() {
        return earlier.isEmpty() ? AllocationId.NONE : earlier.get(earlier.size() - 1);
    }
}
