package org.shardproof.blobber.read;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.StoredTree;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** Serves listings and blocks. */
public final class Reads {
    public static final int LIST_PAGE = 100;

    private final Holdings holdings;

    public Reads(Holdings holdings) {
        this.holdings = holdings;
    }

    /** A limit of 0 or less means all children. */
    public BlobberReplies.Listing list(Terms terms, String lookupHash, boolean withChildren, long offset, long limit) {
        ShardproofException.require(offset >= 0, ErrorCode.INVALID_PARAMETERS, "offset cannot be negative");
        return holdings.read(terms.allocationId(), holding -> {
            StoredTree tree = holding.tree();
            Optional<Ref> root = tree.root();
            Ref unwritten = Ref.directory(terms.allocationId(), RemotePath.ROOT, "", List.of());
            Ref found = tree.find(lookupHash)
                    .or(() -> Optional.of(unwritten)
                            .filter(empty -> empty.lookupHash().equals(lookupHash)))
                    .orElseThrow(Reads::notFound);
            List<Ref> children = withChildren ? tree.children(found) : List.of();
            return new BlobberReplies.Listing(
                    root.map(Ref::hash).orElse(""),
                    found,
                    children.stream()
                            .skip(offset)
                            .limit(limit <= 0 ? children.size() : Math.min(limit, LIST_PAGE))
                            .toList());
        });
    }

    /** A {@code validationRoot} picks that version of the file, so that a commit under way does not disturb a reader. */
    public RangeProof download(Terms terms, String lookupHash, String validationRoot, long firstBlock, long blocks) {
        ShardproofException.require(
                blocks >= 1 && blocks <= Limits.BLOCKS_PER_DOWNLOAD,
                ErrorCode.LIMIT_EXCEEDED,
                "a download is 1 to " + Limits.BLOCKS_PER_DOWNLOAD + " blocks");
        Ref file = holdings.read(
                        terms.allocationId(),
                        holding -> validationRoot.isEmpty()
                                ? holding.tree().find(lookupHash)
                                : holding.tree().findVersion(lookupHash, validationRoot))
                .filter(ref -> !ref.isDirectory())
                .orElseThrow(Reads::notFound);
        ShardproofException.require(
                firstBlock >= 0 && firstBlock < file.numOfBlocks(),
                ErrorCode.INVALID_PARAMETERS,
                "the shard has " + file.numOfBlocks() + " blocks");
        try (ShardFile shard = holdings.shards().open(terms.allocationId(), file.content())) {
            return shard.blocks(firstBlock, (int) blocks);
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }

    private static ShardproofException notFound() {
        return new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such file");
    }
}
