package org.shardproof.core.ledger.reply;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The bodies of the ledger's read routes. */
public final class Replies {
    public static final int OBJECTS_PER_PAGE = 250;
    public static final int CHALLENGES_PER_PAGE = 50;

    private Replies() {}

    /** {@code nonce} is that of the last executed transaction, {@code nextNonce} the first that none is using. */
    public record Account(
            String clientId, String txn, long round, long time, long balance, long nonce, long nextNonce) {}

    public record ReadPool(String userId, long balance) {}

    public record Network(List<String> miners, List<String> sharders, String ledgerKey) {}

    /** The reply to a transaction, which is on disk by then. A commit that is {@code recorded} has taken effect too. */
    public record Accepted(
            Hash hash,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            RecordedVersion recorded) {
        public record Entity(Hash hash) {}

        /** Where a Züs client looks for the hash. */
        @JsonProperty(access = JsonProperty.Access.READ_ONLY)
        public Entity entity() {
            return new Entity(hash);
        }
    }

    /** What {@code content=lfb} asks for. Without a confirmation, {@code error} says whether one is to come. */
    public record Progress(
            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Confirmation confirmation,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            ErrorBody error,

            @Nullable Block latestFinalizedBlock) {}

    public record Block(Hash hash, @JsonUnwrapped RoundHeader header) {}

    /** Amounts are in credits. */
    public record StorageConfig(Map<String, String> fields) {}

    public record Backup(long round, String path) {}

    public record Events(List<NodeEvent> events) {}

    public record Paths(List<RemotePath> paths) {}

    public record Providers(List<ProviderInfo> nodes) {}

    /** {@code settledRound} is 0, and the payout nothing, while it is open. */
    public record ChallengeRecord(
            @JsonUnwrapped Challenge challenge, long settledRound, Payout payout, List<Ticket> tickets) {}

    /** No signature covers the {@code code}. */
    public record Ticket(NodeId validatorId, boolean success, long timestamp, String code) {}

    public record Challenges(List<ChallengeRecord> challenges) {}

    public record OpenAvailability(List<SignedChallenge> challenges) {}

    /** {@code result} is absent while it is open. Only an attested one has a certificate. {@code created} is a Unix time, or 0 if it is not known. */
    public record Availability(
            PieceChallenge challenge,
            long created,
            long settledRound,
            AvailabilityVerdict.@Nullable Result result,
            @Nullable Finding finding,
            List<AvailabilityVerdict.Reward> rewards,
            @Nullable Certificate certificate) {}

    public record Availabilities(List<Availability> challenges) {}

    /** An allocation that has expired, or will within 60 days unless its owner acts, or is from an interrupted recode. */
    public record Warning(AllocationId allocation, String owner, long expires, boolean expired, String message) {}

    public record OpenChallenges(NodeId blobberId, List<Challenge> challenges) {}

    public record Allocations(List<Allocation> allocations, List<Warning> warnings) {
        /** Those of one allocation, and of its copies in use. */
        public List<Warning> warningsOf(AllocationId id) {
            List<AllocationId> copies = allocations.stream()
                    .filter(one -> one.isInUse() && one.lineage().parent().equals(id))
                    .map(Allocation::id)
                    .toList();
            return warnings.stream()
                    .filter(warning -> warning.allocation().equals(id) || copies.contains(warning.allocation()))
                    .toList();
        }
    }

    /** In order of id; a page shorter than {@link #OBJECTS_PER_PAGE} is the last. */
    public record AllocationIds(List<AllocationId> ids) {}

    /**
     * The allocations that have changed for a blobber, up to {@code round}. There are no {@code ids} if they are too many.
     * {@code ledgerStarted} is as in an {@link Allocation}.
     */
    public record Changes(
            long round, long ledgerStarted, @Nullable List<AllocationId> ids) {}

    /** The URLs of all blobbers, and the round in which one last changed. */
    public record Peers(long round, @Nullable List<String> urls) {}

    /** {@code path} is empty while nothing is stored there. */
    public record SharedPath(RemotePath path, Share share) {}

    public record Shares(List<SharedPath> shares) {}

    /** Signed shares, revoked ones too, in order of their keys. */
    public record SharePage(List<Share> shares) {
        public static final int SIZE = 200;

        /** What the next page comes after, if there may be one. */
        public Optional<String> next() {
            return shares.size() < SIZE
                    ? Optional.empty()
                    : Optional.of(shares.get(shares.size() - 1).key());
        }
    }

    /** A reader's last redeemed marker is {@code {}} until there is one. */
    public record Nothing() {}

    public record Nodes(List<NodeInfo> nodes) {}

    public record Repairs(List<Repair> repairs) {}

    /** Records in order of lookup hash. {@code next} is where the following page starts, or empty after the last. */
    public record ObjectPage(List<ObjectRecord> objects, String next) {}

    public record Placement(int slot, String blobber, SlotState state) {}

    public record Placements(List<Placement> slots) {}

    public record ChallengeCounts(long passed, long failed, long open) {}

    /**
     * Every alert, except that the warnings and the kinds that {@link Alert.Kind#isPaged} are only those of a page of allocations.
     * That ends with {@code next}, which is empty on the last.
     */
    public record AlertPage(List<Alert> alerts, List<Warning> warnings, String next) {}

    /** {@code lost} files have fewer than d sound shards in reach now; {@code degraded} ones have d or more, not all. */
    public record Status(
            long round,
            long files,
            long degraded,
            long lost,
            long unchecked,
            Overview.Safety safety,
            long repairs,
            ChallengeCounts challenges,
            List<NodeInfo> blobbers,
            List<NodeInfo> validators,
            List<Warning> warnings,
            List<Alert> alerts) {}
}
