package org.shardproof.blobber.read;

import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.StoredTree;
import org.shardproof.blobber.holding.TreeEntry;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.Content;

/** Serves blocks of shards. */
public final class Downloads {
    /** A {@code validationRoot} picks that shard among all kept for the path, so that no commit disturbs a reader. */
    public record Wanted(
            String lookupHash,
            String validationRoot,
            boolean thumbnail,
            long firstBlock,
            long blocks,
            String connectionId) {}

    private final Holdings holdings;
    private final ReadMeter meter;

    public Downloads(Holdings holdings, ReadMeter meter) {
        this.holdings = holdings;
        this.meter = meter;
    }

    public RangeProof download(Readers.Access access, Wanted wanted) {
        ShardproofException.require(
                wanted.blocks() >= 1 && wanted.blocks() <= Limits.BLOCKS_PER_DOWNLOAD,
                ErrorCode.LIMIT_EXCEEDED,
                "a download is 1 to " + Limits.BLOCKS_PER_DOWNLOAD + " blocks");
        String allocationId = access.terms().allocationId();
        TreeEntry file = access.open(holdings.read(allocationId, holding -> find(holding.tree(), wanted)));
        Content content = shardOf(file, wanted).orElseThrow();
        long blocks = Limits.blocks(content.size());
        ShardproofException.require(
                wanted.firstBlock() >= 0 && wanted.firstBlock() < blocks,
                ErrorCode.INVALID_PARAMETERS,
                "the shard has " + blocks + " blocks");
        try (ShardFile shard = holdings.shards().open(allocationId, content)) {
            meter.charge(access, wanted.connectionId(), Math.min(wanted.blocks(), blocks - wanted.firstBlock()));
            return shard.blocks(wanted.firstBlock(), (int) wanted.blocks());
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }

    private static Optional<TreeEntry> find(StoredTree tree, Wanted wanted) {
        Stream<StoredTree.Row> rows = wanted.validationRoot().isEmpty()
                ? tree.find(wanted.lookupHash()).stream()
                : tree.versions(wanted.lookupHash()).stream();
        return rows.map(StoredTree.Row::entry)
                .filter(entry -> shardOf(entry, wanted).isPresent())
                .findFirst();
    }

    private static Optional<Content> shardOf(TreeEntry entry, Wanted wanted) {
        return entry.shards()
                .skip(wanted.thumbnail() ? 1 : 0)
                .filter(shard -> wanted.validationRoot().isEmpty()
                        || wanted.validationRoot().equals(shard.validationRoot()))
                .findFirst();
    }
}
