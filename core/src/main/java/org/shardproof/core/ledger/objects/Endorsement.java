package org.shardproof.core.ledger.objects;

import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/**
 * The owner's word that the ledger with this key keeps the allocation. {@code number} is the version that it came with.
 *
 * @param authority the fingerprint of the network's own certificate authority, or empty
 */
public record Endorsement(AllocationId allocationId, long number, String ledgerKey, String authority, String signature)
        implements Signed {

    public static Endorsement of(AllocationVersion version, PublicKey ledger, String authority, Wallet owner) {
        Endorsement unsigned = new Endorsement(version.allocationId(), version.number(), ledger.hex(), authority, "");
        return new Endorsement(
                unsigned.allocationId, unsigned.number, unsigned.ledgerKey, authority, owner.sign(unsigned.digest()));
    }

    public boolean isFrom(PublicKey owner, AllocationId forAllocation) {
        return allocationId.equals(forAllocation) && owner.signed(this);
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-endorsement-1", allocationId, number, ledgerKey, authority);
    }
}
