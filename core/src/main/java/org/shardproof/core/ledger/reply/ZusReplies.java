package org.shardproof.core.ledger.reply;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Map;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.Stake;
import org.shardproof.core.ledger.transaction.Transaction;

/** The ledger's replies that only a Züs client asks for. Each is another shape of what a public route gives too. */
public final class ZusReplies {
    private ZusReplies() {}

    /** By recipient and function. A Züs client calls no contract that is not listed, and takes an unlisted function as free. */
    public record Fees(@JsonValue Map<String, Map<String, Long>> table) {
        public static final Fees NONE =
                new Fees(Map.of(Transaction.STORAGE_CONTRACT, Map.of(), "transfer", Map.of("transfer", 0L)));
    }

    public record Header(Replies.Block header) {}

    public record BlobberIds(@JsonValue List<NodeId> ids) {}

    public record Allocations(@JsonValue List<Allocation> allocations) {}

    public record Validators(@JsonValue List<Validator> validators) {}

    public record Validator(
            NodeId validatorId,
            String url,
            String delegateWallet,
            long minStake,
            long maxStake,
            int numDelegates,
            double serviceCharge,
            long stakeTotal,
            long uncollectedServiceCharge,
            long lastHealthCheck,
            @JsonProperty("is_killed") boolean expelled) {
        public static Validator of(ProviderInfo node) {
            ProviderInfo.StakePool pool = node.stakePoolSettings();
            return new Validator(
                    node.id(),
                    node.url(),
                    pool.delegateWallet(),
                    pool.minStake(),
                    pool.maxStake(),
                    pool.numDelegates(),
                    pool.serviceCharge(),
                    node.totalStake(),
                    node.reward(),
                    node.lastHealthCheck(),
                    node.expelled());
        }
    }

    /** {@code rewards} is the provider's own, uncollected. */
    public record StakePool(
            NodeId poolId,
            long balance,
            long stakeTotal,
            List<Delegate> delegate,
            long rewards,
            long totalRewards,
            ProviderInfo.StakePool settings) {
        public static StakePool of(ProviderInfo node) {
            return new StakePool(
                    node.id(),
                    node.totalStake(),
                    node.totalStake(),
                    node.delegates().stream().map(Delegate::of).toList(),
                    node.reward(),
                    node.earned(),
                    node.stakePoolSettings());
        }
    }

    /** A wallet has one stake in a node, so its id is the stake's too. */
    public record Delegate(String id, String delegateId, long balance, long rewards) {
        public static Delegate of(Stake stake) {
            return new Delegate(stake.delegateId(), stake.delegateId(), stake.balance(), stake.reward());
        }
    }

    /** One wallet's stakes, by the id of the node. */
    public record Stakes(Map<String, List<Delegate>> pools) {}

    public record ChallengePool(AllocationId id, long balance, long startTime, long expiration, boolean finalized) {
        public static ChallengePool of(Allocation allocation) {
            return new ChallengePool(
                    allocation.id(),
                    allocation.blobberDetails().stream()
                            .mapToLong(slot -> slot.funding().challengePool())
                            .sum(),
                    allocation.startTime(),
                    allocation.funding().expirationDate(),
                    allocation.finalized());
        }
    }
}
