package org.shardproof.core.marker;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;

/** A reader's signed running total of the blocks bought from one blobber. {@code sessionRc}, unsigned, are bought now. */
public record ReadMarker(
        String allocationId,
        String blobberId,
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
            String allocationId, String blobberId, String ownerId, long paid, long blocks, long now, Wallet reader) {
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

    public void checkSigned(String forAllocation, String forOwner, String forBlobber) {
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
    public static String key(String allocationId, String blobberId, String clientId) {
        return Hashes.sha3(Hashes.join(allocationId, blobberId, clientId));
    }

    @Override
    public String signedText() {
        return Hashes.join(allocationId, blobberId, clientId, clientPublicKey, ownerId, counter, timestamp);
    }
}
