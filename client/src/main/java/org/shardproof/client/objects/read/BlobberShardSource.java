package org.shardproof.client.objects.read;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.RecordSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.ObjectRecord;

/** Gets blocks from the blobbers that hold an allocation's slots, and pays those that charge with read markers. */
final class BlobberShardSource implements ShardSource {

    private record Holders(Allocation allocation, Map<Integer, BlobberClient> blobbers) {
        static Holders of(Allocation allocation, NodeClients clients) {
            return new Holders(
                    allocation,
                    allocation.blobberDetails().stream()
                            .collect(Collectors.toMap(Allocation.Slot::slot, one -> clients.blobber(allocation, one))));
        }
    }

    private final NodeClients clients;
    private final RecordSource records;
    private final String ticket;
    private final IntFunction<Duration> timeout;
    private volatile Holders holders;

    BlobberShardSource(
            Allocation allocation,
            NodeClients clients,
            RecordSource records,
            String ticket,
            IntFunction<Duration> timeout) {
        this.records = records;
        this.timeout = timeout;
        this.clients = clients;
        this.ticket = ticket;
        this.holders = Holders.of(allocation, clients);
    }

    @Override
    public RangeProof blocks(ObjectRecord file, int slot, long firstBlock, int count, byte[] buffer) {
        Holders asked = holders;
        BlobberClient blobber = requireNonNull(asked.blobbers().get(slot));
        BlobberClient.Blocks wanted =
                new BlobberClient.Blocks(file.path(), file.roots(slot).validationRoot(), firstBlock, count);
        try {
            return blobber.download(wanted, ticket, "", timeout.apply(count), buffer);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_MISSING) {
                return fromFormerHolder(asked.allocation(), slot, wanted, e);
            } else if (e.code() != ErrorCode.NOT_ENOUGH_TOKENS) {
                throw e;
            }
        }
        String connectionId;
        synchronized (blobber) {
            connectionId = new ReadPurchases(clients, ticket).buy(asked.allocation(), slot, blobber, count);
        }
        return blobber.download(wanted, ticket, connectionId, timeout.apply(count), buffer);
    }

    @Override
    public Optional<Allocation> followMoves() {
        Allocation known = holders.allocation();
        Allocation now;
        try {
            now = records.latest();
        } catch (ShardproofException e) {
            // The read's own failure says more.
            return Optional.empty();
        }
        if (now.finalized() || blobberIds(now).equals(blobberIds(known))) {
            return Optional.empty();
        }
        holders = Holders.of(now, clients);
        return Optional.of(now);
    }

    private static List<NodeId> blobberIds(Allocation allocation) {
        return allocation.blobberDetails().stream()
                .map(Allocation.Slot::blobberId)
                .toList();
    }

    /** A file that could not be rebuilt may still be with a blobber that held the slot before. */
    private RangeProof fromFormerHolder(
            Allocation allocation, int slot, BlobberClient.Blocks wanted, ShardproofException missing) {
        Parallel.Results<PieceChallenge.Party, RangeProof> asked = clients.parallel()
                .each(
                        allocation.slot(slot).formers(),
                        former -> clients.blobber(allocation.id(), former)
                                .download(wanted, ticket, "", timeout.apply(wanted.count())));
        return asked.values().values().stream()
                .findFirst()
                .orElseThrow(() -> asked.failures().values().stream()
                        .filter(ShardReader::isOutage)
                        .findFirst()
                        .<ShardproofException>map(away -> new FormerHolderAwayException(missing, away))
                        .orElse(missing));
    }
}
