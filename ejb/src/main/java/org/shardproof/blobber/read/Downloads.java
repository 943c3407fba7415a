package org.shardproof.blobber.read;

import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.tree.RefEntity;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.ShardContent;

/** Serves blocks of shards. */
public final class Downloads {
    /** A {@code validationRoot} picks that shard among all kept for the path, so that no commit disturbs a reader. */
    public record Wanted(
            Hash lookupHash, Hash validationRoot, boolean thumbnail, long firstBlock, long blocks, String sessionId) {}

    private final LocalSlots localSlots;
    private final ReadPayments payments;
    private final LedgerClient ledger;

    public Downloads(LocalSlots localSlots, ReadPayments payments, LedgerClient ledger) {
        this.ledger = ledger;
        this.localSlots = localSlots;
        this.payments = payments;
    }

    public RangeProof download(ReadAuthorizer.Access access, Wanted wanted) {
        ShardproofException.require(
                wanted.blocks() >= 1 && wanted.blocks() <= Limits.BLOCKS_PER_DOWNLOAD,
                ErrorCode.LIMIT_EXCEEDED,
                "a download is 1 to " + Limits.BLOCKS_PER_DOWNLOAD + " blocks");
        AllocationId allocationId = access.terms().allocationId();
        Optional<TreeEntry> current =
                localSlots.read(allocationId, local -> first(local.tree().find(wanted.lookupHash()).stream(), wanted));
        TreeEntry file = access.open(current.or(() -> earlier(access, wanted)));
        ShardContent content = shardOf(file, wanted).orElseThrow();
        long blocks = Limits.blocks(content.size());
        ShardproofException.require(
                wanted.firstBlock() >= 0 && wanted.firstBlock() < blocks,
                ErrorCode.INVALID_PARAMETERS,
                "the shard has " + blocks + " blocks");
        try (ShardFile shard = localSlots.shards().open(allocationId, content)) {
            payments.charge(access, wanted.sessionId(), Math.min(wanted.blocks(), blocks - wanted.firstBlock()));
            return shard.blocks(wanted.firstBlock(), (int) wanted.blocks());
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }

    /**
     * Looks among replaced files. A ticket for a path covers one only while the ledger still records it, because the commit that
     * replaced it has not been recorded.
     */
    private Optional<TreeEntry> earlier(ReadAuthorizer.Access access, Wanted wanted) {
        SlotTerms terms = access.terms();
        AuthTicket ticket = access.ticket();
        boolean anyVersion = ticket == null || ticket.coversAllObjects();
        if (wanted.validationRoot().isEmpty() || !(anyVersion || terms.signedRequests())) {
            return Optional.empty();
        }
        Optional<Allocation> recorded =
                anyVersion ? Optional.empty() : Optional.of(ledger.allocation(terms.allocationId()));
        return localSlots.read(terms.allocationId(), local -> {
            WriteMarker latest = local.latestMarker();
            boolean ahead = latest != null
                    && recorded.filter(allocation -> allocation
                                    .slotOf(latest.blobberId())
                                    .filter(slot -> allocation.isOvertakenBy(latest, slot.slot()))
                                    .isPresent())
                            .isPresent();
            return first(
                    local.tree().versions(wanted.lookupHash()).stream()
                            .filter(row -> anyVersion || (ahead && row.phase() == RefEntity.Phase.REMOVED)),
                    wanted);
        });
    }

    private static Optional<TreeEntry> first(Stream<StoredTree.Row> rows, Wanted wanted) {
        return rows.map(StoredTree.Row::entry)
                .filter(entry -> shardOf(entry, wanted).isPresent())
                .findFirst();
    }

    private static Optional<ShardContent> shardOf(TreeEntry entry, Wanted wanted) {
        return entry.shards()
                .skip(wanted.thumbnail() ? 1 : 0)
                .filter(shard -> wanted.validationRoot().isEmpty()
                        || wanted.validationRoot().equals(shard.validationRoot()))
                .findFirst();
    }
}
