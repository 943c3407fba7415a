package org.shardproof.core.marker;

import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Signed;

/** An owner's signed permission for another wallet to read a file or directory. */
public record AuthTicket(
        String allocationId,
        String clientId,
        String ownerId,
        String filePathHash,
        String fileName,
        String referenceType,
        String reEncryptionKey,
        long expiration,
        long timestamp,
        String actualFileHash,
        boolean encrypted,
        String signature)
        implements Signed {

    @Override
    public String signedText() {
        return Hashes.join(
                allocationId,
                clientId,
                ownerId,
                filePathHash,
                fileName,
                referenceType,
                reEncryptionKey,
                expiration,
                timestamp,
                actualFileHash,
                encrypted);
    }
}
