package org.shardproof.core.marker;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** A reader's signed running total of the blocks bought from one blobber. {@code sessionRc}, unsigned, are bought now. */
public record ReadMarker(
        AllocationId allocationId,
        NodeId blobberId,
        String clientId,
        String clientPublicKey,
        String ownerId,
        long counter,
        long timestamp,
        String signature,
        long sessionRc)
        implements Signed {

    /** Signs the marker that buys {@code blocks} on top of the {@code paid} ones. */
    public static ReadMarker buying(
            AllocationId allocationId,
            NodeId blobberId,
            String ownerId,
            long paid,
            long blocks,
            long now,
            Wallet reader) {
        String key = reader.publicKey().hex();
        ReadMarker unsigned =
                new ReadMarker(allocationId, blobberId, reader.id(), key, ownerId, paid + blocks, now, "", blocks);
        return new ReadMarker(
                allocationId,
                blobberId,
                reader.id(),
                key,
                ownerId,
                paid + blocks,
                now,
                reader.sign(unsigned.digest()),
                blocks);
    }

    public void checkSigned(AllocationId forAllocation, String forOwner, NodeId forBlobber) {
        PublicKey key = new PublicKey(clientPublicKey);
        ShardproofException.require(
                allocationId.equals(forAllocation)
                        && ownerId.equals(forOwner)
                        && blobberId.equals(forBlobber)
                        && clientId.equals(key.id())
                        && counter > 0
                        && key.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "the read marker is not its client's for this blobber and allocation");
    }

    /** There is one running total for each reader, blobber and allocation. */
    public static String key(AllocationId allocationId, NodeId blobberId, String clientId) {
        return Hashes.sha3(Hashes.join(allocationId, blobberId, clientId)).hex();
    }

    @Override
    public String signedText() {
        return Hashes.join(allocationId, blobberId, clientId, clientPublicKey, ownerId, counter, timestamp);
    }
}
