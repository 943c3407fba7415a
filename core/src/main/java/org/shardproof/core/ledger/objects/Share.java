package org.shardproof.core.ledger.objects;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.AuthTicket;

/**
 * The registration without which a ticket opens nothing. It names the ticket by its digest, so that it can be shown to
 * anybody. An empty {@code clientId} stands for any wallet, and an {@code expiration} of 0 for never. The
 * {@code signature} is the ledger's, on the copies that blobbers keep for the day when it has lost its own.
 */
public record Share(
        AllocationId allocationId,
        Hash ticketHash,
        Hash pathHash,
        String clientId,
        long availableAfter,
        long expiration,
        boolean revoked,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String signature)
        implements Signed {
    public Share {
        ShardproofException.require(
                allocationId.isWellFormed()
                        && ticketHash.isWellFormed()
                        && pathHash.isWellFormed()
                        && (clientId.isEmpty() || Hashes.isHash(clientId)),
                ErrorCode.INVALID_PARAMETERS,
                "a share's ids are 64 lower-case hex digits each");
    }

    public static Share of(AuthTicket ticket, long availableAfter) {
        return new Share(
                ticket.allocationId(),
                ticket.digest(),
                ticket.filePathHash(),
                ticket.clientId(),
                availableAfter,
                ticket.expiration(),
                false,
                "");
    }

    public static String key(AllocationId allocationId, Hash ticketHash) {
        return Hashes.sha3(Hashes.join(allocationId, ticketHash)).hex();
    }

    public String key() {
        return key(allocationId, ticketHash);
    }

    public Share asRevoked() {
        return new Share(allocationId, ticketHash, pathHash, clientId, availableAfter, expiration, true, "");
    }

    public Share signedBy(Wallet ledger) {
        return new Share(
                allocationId,
                ticketHash,
                pathHash,
                clientId,
                availableAfter,
                expiration,
                revoked,
                ledger.sign(digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-share-1",
                allocationId,
                ticketHash,
                pathHash,
                clientId,
                availableAfter,
                expiration,
                revoked);
    }

    public boolean hasEnded(long now) {
        return revoked || (expiration != 0 && now >= expiration);
    }

    /** Refuses unless the ticket is registered somewhere, and every registration of it is in force. */
    public static void checkInForce(List<Share> registrations, long now) {
        AuthTicket.expect(!registrations.isEmpty(), "the ticket is not registered");
        for (Share share : registrations) {
            AuthTicket.expect(!share.revoked, "the share has been revoked");
            AuthTicket.expect(now >= share.availableAfter, "the share is not available yet");
        }
    }
}
