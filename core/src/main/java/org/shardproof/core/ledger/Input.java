package org.shardproof.core.ledger;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.ValidationTicket;

/** The input of a contract function. */
public sealed interface Input {
    ContractFunction function();

    record AddBlobber(String name, String url, BlobberInfo.@Nullable StakePool stakePoolSettings) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.ADD_BLOBBER;
        }
    }

    /** From the delegate wallet. What is left out stays as it is. */
    record UpdateBlobberSettings(
            String id,
            BlobberInfo.@Nullable Terms terms,
            @Nullable Boolean notAvailable) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.UPDATE_BLOBBER_SETTINGS;
        }
    }

    record AddValidator(String name, String url) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.ADD_VALIDATOR;
        }
    }

    record BlobberHealthCheck() implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.BLOBBER_HEALTH_CHECK;
        }
    }

    record ValidatorHealthCheck() implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.VALIDATOR_HEALTH_CHECK;
        }
    }

    /** A node's notice that it is stopping. Its next health check ends it. */
    record GoOffline() implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.GO_OFFLINE;
        }
    }

    /** Without {@code blobbers} the ledger chooses. {@code signedRequests} rules out bare Züs header signatures. */
    record NewAllocation(
            int dataShards,
            int parityShards,
            long size,
            List<String> blobbers,
            boolean signedRequests,
            boolean fileOptionsChanged,
            int fileOptions)
            implements Input {
        public static NewAllocation of(Layout layout, long size, List<String> blobbers, boolean signedRequests) {
            return new NewAllocation(layout.data(), layout.parity(), size, blobbers, signedRequests, false, 0);
        }

        @Override
        public ContractFunction function() {
            return ContractFunction.NEW_ALLOCATION_REQUEST;
        }
    }

    /** The owner's record of a commit. {@code acknowledged} lists the ids of the blobbers that took it. */
    record CommitObjects(
            AllocationVersion version, List<Change> changes, Map<String, String> fileIdMeta, List<String> acknowledged)
            implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.COMMIT_OBJECTS;
        }
    }

    /** Undoes the latest commit. {@code acknowledged} lists the ids of the blobbers that still hold what it replaced. */
    record RollbackObjects(AllocationVersion version, List<String> acknowledged) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.ROLLBACK_OBJECTS;
        }
    }

    record AddShare(Share share) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.ADD_SHARE;
        }
    }

    /** Ends every share of that path with that client. */
    record RevokeShare(String allocationId, String pathHash, String clientId) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.REVOKE_SHARE;
        }
    }

    record ReadRedeem(ReadMarker readMarker) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.READ_REDEEM;
        }
    }

    /** Redeems a marker. {@code chainData} holds the raw roots between the last redeemed marker and this one. */
    record CommitConnection(WriteMarker writeMarker, byte[] chainData) implements Input {
        public static final int MAX_ROOTS = 32;

        @Override
        public ContractFunction function() {
            return ContractFunction.COMMIT_CONNECTION;
        }
    }

    /** The ledger's own call. The round's seed is in it, so nobody can work out the challenge beforehand. */
    record GenerateChallenge(long round, long seed) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.GENERATE_CHALLENGE;
        }
    }

    /** {@code missing} is the blobber's own word that it could not read the shard. */
    record ChallengeResponse(String challengeId, List<ValidationTicket> validationTickets, boolean missing)
            implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.CHALLENGE_RESPONSE;
        }
    }

    /** Asks the ledger to countersign the tree that a blobber has rebuilt. */
    record RepairMarker(String repairId, WriteMarker.Tree tree) implements Input {
        @Override
        public ContractFunction function() {
            return ContractFunction.REPAIR_MARKER;
        }
    }
}
