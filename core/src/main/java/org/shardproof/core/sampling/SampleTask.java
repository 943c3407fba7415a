package org.shardproof.core.sampling;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

/**
 * The ledger's signed order that a checker fetch these blocks of a shard, and then {@code more}, which may be of any others. In a
 * recheck, the checker is the ledger.
 */
public record SampleTask(
        String id,
        NodeId checkerId,
        PieceChallenge.Party blobber,
        Blocks blocks,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Blocks> more,
        String signature)
        implements Signed {
    /** The most that a report of bad blocks may name, which is a reader's largest window. */
    public static final int MAX_BLOCKS = 96;

    /** The most samples in one task. */
    public static final int MAX_SAMPLES = 64;

    public record Blocks(AllocationId allocationId, long shardSize, Hash validationRoot, long first, int count) {
        public boolean areProvedBy(RangeProof proof) {
            return proof.proves(validationRoot, shardSize, first, count);
        }
    }

    public static SampleTask of(
            String id, NodeId checkerId, PieceChallenge.Party blobber, List<Blocks> samples, Wallet ledger) {
        Blocks first = samples.get(0);
        List<Blocks> more = List.copyOf(samples.subList(1, samples.size()));
        String signature = ledger.sign(new SampleTask(id, checkerId, blobber, first, more, "").digest());
        return new SampleTask(id, checkerId, blobber, first, more, signature);
    }

    public List<Blocks> samples() {
        return Stream.concat(Stream.of(blocks), more.stream()).toList();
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
                samples().stream()
                        .map(one -> Hashes.join(
                                one.allocationId(), one.shardSize(), one.validationRoot(), one.first(), one.count()))
                        .collect(Collectors.joining(":")));
    }
}
