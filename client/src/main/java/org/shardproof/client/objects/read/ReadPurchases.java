package org.shardproof.client.objects.read;

import java.util.UUID;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.ReadMarker;

/** Buys blocks from a blobber that charges for reads. {@code ticket} is empty for the owner. */
public record ReadPurchases(NodeClients clients, String ticket) {
    private static final int PURCHASE_ATTEMPTS = 5;

    /** Returns the connection that may read them. Each purchase has its own, so that reads side by side do not use each other's blocks. */
    public String buy(Allocation allocation, int slot, BlobberClient blobber, int blocks) {
        String connectionId = UUID.randomUUID().toString();
        NodeId blobberId = allocation.slot(slot).blobberId();
        for (int attempt = 1; ; attempt++) {
            long now = Math.max(clients.clock().instant().getEpochSecond(), allocation.startTime());
            ReadMarker marker = ReadMarker.buying(
                    allocation.id(),
                    blobberId,
                    allocation.ownerId(),
                    paid(allocation, blobber, blobberId),
                    blocks,
                    now,
                    clients.wallet());
            try {
                blobber.redeem(marker, ticket, connectionId);
                return connectionId;
            } catch (ShardproofException e) {
                // Another process with this wallet bought first.
                if (e.code() != ErrorCode.STALE_READ_MARKER || attempt == PURCHASE_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    /** The next marker signs for this total too, so the blobber must show it under this wallet's own signature. */
    private long paid(Allocation allocation, BlobberClient blobber, NodeId blobberId) {
        ReadMarker latest = blobber.latestReadMarker(ticket).latestRm();
        if (latest == null) {
            return 0;
        }
        latest.checkSigned(allocation.id(), allocation.ownerId(), blobberId);
        ShardproofException.require(
                latest.clientId().equals(clients.wallet().id()),
                ErrorCode.INVALID_SIGNATURE,
                "a blobber sent another wallet's read marker");
        return latest.counter();
    }
}
