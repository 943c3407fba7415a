package org.shardproof.core.proof;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.merkle.FixedTree;

/**
 * The ledger's demand that a blobber prove its part of an allocation, as of the marker with this root and timestamp.
 * {@code repairId} and {@code ledgerKey} are set when that marker is one the ledger signed for a repair.
 * {@code filePathHash} is the lookup hash of the file that the seed picks in that tree, where the ledger knows the tree.
 */
public record Challenge(
        String id,
        long created,
        long roundCreatedAt,
        String allocationId,
        String blobberId,
        long seed,
        String allocationRoot,
        long timestamp,
        List<Validator> validators,
        int responded,
        @Nullable Outcome outcome,
        String repairId,
        String ledgerKey,
        String filePathHash) {

    public record Validator(String id, String url) {}

    /** The block, from 1, that selects the file. */
    public long block(long blocksInAllocation) {
        return block(seed, blocksInAllocation);
    }

    public static long block(long seed, long blocksInAllocation) {
        return new GoRandom(seed).int63n(blocksInAllocation) + 1;
    }

    public Challenge settled(Outcome result) {
        return new Challenge(
                id,
                created,
                roundCreatedAt,
                allocationId,
                blobberId,
                seed,
                allocationRoot,
                timestamp,
                validators,
                1,
                result,
                repairId,
                ledgerKey,
                filePathHash);
    }

    public int leaf() {
        return new GoRandom(seed).intn(FixedTree.LEAVES);
    }

    public boolean assigns(String validatorId) {
        return validatorIds().contains(validatorId);
    }

    public List<String> validatorIds() {
        return validators.stream().map(Validator::id).toList();
    }

    /** The id of the nth challenge, from 1, that a transaction generates. */
    public static String idOf(String transactionHash, String previousRoundHash, int n) {
        return Hashes.sha3(Hashes.sha3(transactionHash + previousRoundHash) + n);
    }

    /** How many tickets make more than half of the assigned validators. */
    public int majority() {
        return validators.size() / 2 + 1;
    }
}
