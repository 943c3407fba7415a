package org.shardproof.core.proof;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.tree.Ref;

/**
 * The ledger's demand that a blobber prove its part of an allocation, as of the marker with this root, timestamp and chain hash.
 * {@code repairId} and {@code ledgerKey} are set when that marker is one the ledger signed for a repair.
 * {@code filePathHash} is the lookup hash of the file that the seed picks in that tree, where the ledger knows the tree.
 * It would confirm a guess at the name, so routes give others than the blobber only the {@code fileCommitment}.
 * {@code fileGone} says that the owner has removed or replaced that file since, so that any later tree will do.
 */
public record Challenge(
        String id,
        long created,
        long roundCreatedAt,
        AllocationId allocationId,
        NodeId blobberId,
        long seed,
        Hash allocationRoot,
        long timestamp,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Hash chainHash,
        List<Validator> validators,
        int responded,
        @Nullable Outcome outcome,
        String repairId,
        String ledgerKey,
        Hash filePathHash,
        Hash fileCommitment,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean fileGone) {

    /** A file's hash covers its random id, so only those who are shown the file can work this out. */
    public static Hash commitment(String challengeId, Hash fileHash) {
        return Hashes.sha3(Hashes.join("shardproof-challenged-file-1", challengeId, fileHash));
    }

    /** Whether the file is the one that the ledger named, in whichever way it did. */
    public boolean isAimedAt(@Nullable Ref file) {
        return (filePathHash.isEmpty()
                        || (file != null && filePathHash.equals(file.path().lookupHash(allocationId))))
                && (fileCommitment.isEmpty() || (file != null && fileCommitment.equals(commitment(id, file.hash()))));
    }

    /** Without a chain hash, root and time name the marker. */
    public boolean names(WriteMarker marker) {
        return marker.allocationRoot().equals(allocationRoot)
                && marker.timestamp() == timestamp
                && (chainHash == null || chainHash.isEmpty() || chainHash.equals(marker.chainHash()));
    }

    public Challenge redacted() {
        return with(responded, outcome, Hash.NONE, fileGone);
    }

    public Challenge withFileGone() {
        return with(responded, outcome, filePathHash, true);
    }

    public record Validator(NodeId id, String url) {}

    /** The block, from 1, that selects the file. */
    public long block(long blocksInAllocation) {
        return block(seed, blocksInAllocation);
    }

    public static long block(long seed, long blocksInAllocation) {
        return new GoRandom(seed).int63n(blocksInAllocation) + 1;
    }

    public Challenge settled(Outcome result) {
        return with(1, result, filePathHash, fileGone);
    }

    private Challenge with(int answered, @Nullable Outcome result, Hash pathHash, boolean gone) {
        return new Challenge(
                id,
                created,
                roundCreatedAt,
                allocationId,
                blobberId,
                seed,
                allocationRoot,
                timestamp,
                chainHash,
                validators,
                answered,
                result,
                repairId,
                ledgerKey,
                pathHash,
                fileCommitment,
                gone);
    }

    public int leaf() {
        return leaf(seed);
    }

    public static int leaf(long seed) {
        return new GoRandom(seed).intn(FixedTree.LEAVES);
    }

    public boolean assigns(NodeId validatorId) {
        return validatorIds().contains(validatorId);
    }

    public List<NodeId> validatorIds() {
        return validators.stream().map(Validator::id).toList();
    }

    /** The id of the nth challenge, from 1, that a transaction generates. */
    public static String idOf(Hash transactionHash, Hash previousRoundHash, int n) {
        return Hashes.sha3(
                        Hashes.sha3(transactionHash.hex() + previousRoundHash).hex() + n)
                .hex();
    }

    /** How many tickets make more than half of the assigned validators. */
    public int majority() {
        return validators.size() / 2 + 1;
    }
}
