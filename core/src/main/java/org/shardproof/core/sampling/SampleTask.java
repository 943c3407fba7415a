package org.shardproof.core.sampling;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.merkle.RangeProof;

/** The ledger's signed order that a checker fetch these blocks of a shard. In a recheck, the checker is the ledger. */
public record SampleTask(String id, NodeId checkerId, PieceChallenge.Party blobber, Blocks blocks, String signature)
        implements Signed {
    /** The most that a report of bad blocks may name, which is a reader's largest window. */
    public static final int MAX_BLOCKS = 96;

    public record Blocks(AllocationId allocationId, long shardSize, Hash validationRoot, long first, int count) {
        public boolean areProvedBy(RangeProof proof) {
            return proof.proves(validationRoot, shardSize, first, count);
        }
    }

    public static SampleTask of(
            String id, NodeId checkerId, PieceChallenge.Party blobber, Blocks blocks, Wallet ledger) {
        return new SampleTask(
                id,
                checkerId,
                blobber,
                blocks,
                ledger.sign(new SampleTask(id, checkerId, blobber, blocks, "").digest()));
    }

    public void checkSigned(PublicKey ledger) {
        ShardproofException.require(
                Hashes.isHash(id) && ledger.signed(this), ErrorCode.INVALID_SIGNATURE, "the task is not the ledger's");
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-sample-1",
                id,
                checkerId,
                blobber.id(),
                Hashes.sha3(blobber.url()),
                blocks.allocationId(),
                blocks.shardSize(),
                blocks.validationRoot(),
                blocks.first(),
                blocks.count());
    }
}
