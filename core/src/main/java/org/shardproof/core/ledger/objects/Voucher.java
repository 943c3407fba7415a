package org.shardproof.core.ledger.objects;

import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** A blobber's word that the ledger with this key keeps the allocation. It stands in for an {@link Endorsement} that is missing. */
public record Voucher(AllocationId allocationId, String ledgerKey, String blobberKey, String signature)
        implements Signed {
    public static Voucher of(AllocationId allocationId, String ledgerKey, Wallet blobber) {
        String own = blobber.publicKey().hex();
        return new Voucher(
                allocationId, ledgerKey, own, blobber.sign(new Voucher(allocationId, ledgerKey, own, "").digest()));
    }

    public boolean isFrom(NodeId blobberId, AllocationId forAllocation, String forLedger) {
        return allocationId.equals(forAllocation)
                && ledgerKey.equals(forLedger)
                && PublicKey.parse(blobberKey)
                        .filter(key -> key.id().equals(blobberId.hex()) && key.signed(this))
                        .isPresent();
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-voucher-1", allocationId, ledgerKey);
    }
}
