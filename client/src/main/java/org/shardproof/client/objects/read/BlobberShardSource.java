package org.shardproof.client.objects.read;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.ObjectRecord;

/** Gets blocks from the blobbers that hold an allocation's slots, and pays those that charge with read markers. */
final class BlobberShardSource implements ShardSource {
    private static final int PURCHASE_ATTEMPTS = 5;

    private final Allocation allocation;
    private final NodeClients clients;
    private final String ticket;
    private final IntFunction<Duration> timeout;
    private final Map<Integer, BlobberClient> blobbers;

    BlobberShardSource(Allocation allocation, NodeClients clients, String ticket, IntFunction<Duration> timeout) {
        this.timeout = timeout;
        this.allocation = allocation;
        this.clients = clients;
        this.ticket = ticket;
        this.blobbers = allocation.blobberDetails().stream()
                .collect(Collectors.toMap(Allocation.Slot::slot, slot -> clients.blobber(allocation, slot)));
    }

    @Override
    public RangeProof blocks(ObjectRecord file, int slot, long firstBlock, int count, byte[] buffer) {
        BlobberClient blobber = requireNonNull(blobbers.get(slot));
        BlobberClient.Blocks wanted =
                new BlobberClient.Blocks(file.path(), file.roots(slot).validationRoot(), firstBlock, count);
        try {
            return blobber.download(wanted, ticket, "", timeout.apply(count), buffer);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_MISSING) {
                return fromFormerHolder(slot, wanted).orElseThrow(() -> e);
            } else if (e.code() != ErrorCode.NOT_ENOUGH_TOKENS) {
                throw e;
            }
        }
        // A connection for each purchase keeps the reads that run side by side from using each other's blocks.
        String connectionId = UUID.randomUUID().toString();
        synchronized (blobber) {
            buy(slot, connectionId, count);
        }
        return blobber.download(wanted, ticket, connectionId, timeout.apply(count), buffer);
    }

    /** A file that could not be rebuilt may still be with a blobber that held the slot before. */
    private Optional<RangeProof> fromFormerHolder(int slot, BlobberClient.Blocks wanted) {
        return clients
                .parallel()
                .each(
                        allocation.slot(slot).formers(),
                        former -> clients.blobber(allocation.id(), former)
                                .download(wanted, ticket, "", timeout.apply(wanted.count())))
                .values()
                .values()
                .stream()
                .findFirst();
    }

    private void buy(int slot, String connectionId, int blocks) {
        BlobberClient blobber = requireNonNull(blobbers.get(slot));
        NodeId blobberId = allocation.slot(slot).blobberId();
        for (int attempt = 1; ; attempt++) {
            long now = Math.max(clients.clock().instant().getEpochSecond(), allocation.startTime());
            ReadMarker marker = ReadMarker.buying(
                    allocation.id(),
                    blobberId,
                    allocation.ownerId(),
                    paid(blobber, blobberId),
                    blocks,
                    now,
                    clients.wallet());
            try {
                blobber.redeem(marker, ticket, connectionId);
                return;
            } catch (ShardproofException e) {
                // Another process with this wallet bought first.
                if (e.code() != ErrorCode.STALE_READ_MARKER || attempt == PURCHASE_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    /** The next marker signs for this total too, so the blobber must show it under this wallet's own signature. */
    private long paid(BlobberClient blobber, NodeId blobberId) {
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
