package org.shardproof.blobber.read;

import java.io.IOException;
import java.util.function.BiFunction;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;

/**
 * Serves the pieces that availability challenges and samples ask for. Shards are found by content, so a later commit
 * cannot hide one.
 */
public final class AuditReads {
    private final NodeContext node;
    private final ShardStore shards;

    public AuditReads(NodeContext node, ShardStore shards) {
        this.node = node;
        this.shards = shards;
    }

    public byte[] piece(PieceRequest request) {
        return read(request, (shard, piece) -> shard.bytes(piece.offset(), piece.length()));
    }

    public byte[] manifest(PieceRequest request, long page) {
        return read(request, (shard, piece) -> {
            ShardproofException.require(
                    page >= 0 && page < piece.pages(),
                    ErrorCode.INVALID_PARAMETERS,
                    "the manifest has " + piece.pages() + " pages");
            return shard.manifest(page * Piece.HASHES_PER_PAGE, piece.hashesOnPage((int) page));
        });
    }

    public RangeProof sample(SampleRequest request, long index) {
        SampleTask.Blocks blocks = request.check(node.ledger().key(), node.id(), index);
        try (ShardFile shard = shards.open(blocks.allocationId(), blocks.shardSize(), blocks.validationRoot())) {
            return shard.blocks(blocks.first(), blocks.count());
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }

    public RangeProof block(AllocationId allocationId, ShardBlock block) {
        ShardproofException.require(
                block.index() >= 0 && block.index() < Limits.blocks(block.shardSize()),
                ErrorCode.INVALID_PARAMETERS,
                "the shard has no such block");
        try (ShardFile shard = shards.open(allocationId, block.shardSize(), block.validationRoot())) {
            return shard.blocks(block.index(), 1);
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }

    private byte[] read(PieceRequest request, BiFunction<ShardFile, Piece, byte[]> part) {
        Piece piece = request.check(node.ledger().key(), node.id());
        try (ShardFile shard = shards.open(piece.allocationId(), piece.shardSize(), piece.validationRoot())) {
            return part.apply(shard, piece);
        } catch (IOException e) {
            throw ShardproofException.io("read the shard", e);
        }
    }
}
