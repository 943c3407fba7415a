package org.shardproof.core.marker;

import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Signed;

/** A reader's signed running total of the blocks it has read from one blobber. */
public record ReadMarker(
        String allocationId,
        String blobberId,
        String clientId,
        String clientPublicKey,
        String ownerId,
        long counter,
        long timestamp,
        String signature)
        implements Signed {

    @Override
    public String signedText() {
        return Hashes.join(allocationId, blobberId, clientId, clientPublicKey, ownerId, counter, timestamp);
    }
}
