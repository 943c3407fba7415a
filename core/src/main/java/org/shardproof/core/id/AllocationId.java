package org.shardproof.core.id;

import static java.util.Objects.requireNonNull;

import org.shardproof.core.TextValue;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** An allocation's id, which is the hash of the transaction that made it. */
public record AllocationId(String hex) implements TextValue, Comparable<AllocationId> {
    public static final AllocationId NONE = new AllocationId("");

    public AllocationId {
        requireNonNull(hex);
    }

    public static AllocationId of(Hash transactionHash) {
        return new AllocationId(transactionHash.hex());
    }

    /** Its start, which is how messages name an allocation. */
    public String shortForm() {
        return hex.substring(0, 12);
    }

    public boolean isWellFormed() {
        return Hashes.isHash(hex);
    }

    @Override
    public int compareTo(AllocationId other) {
        return hex.compareTo(other.hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
