package org.shardproof.core.ledger.transaction;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.CommitmentList;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.tree.RemotePath;

/** The input of a contract function. Amounts are in coins. */
public sealed interface Input {
    default ContractFunction function() {
        return ContractFunction.of(this);
    }

    /** The ledger's settings that the books depend on. It sends them in its first round, and when they change. */
    record SetRules(
            int format,
            String operator,
            boolean openAdmission,
            long challengeRounds,
            long graceRounds,
            long coolingRounds,
            long rebuildPercent)
            implements Input {}

    /** Opens its round, with the hash of the books as the round before left them. */
    record Checkpoint(long round, Hash booksHash) implements Input {}

    record Issue(String to, long amount) implements Input {}

    /** Without a role, the node is expelled. */
    record AdmitNode(NodeId id, @Nullable Role role) implements Input {}

    sealed interface Registration extends Input {
        String name();

        NodeSettings settings();
    }

    record AddBlobber(String name, @JsonUnwrapped NodeSettings settings) implements Registration {}

    /** Without a key to vote with, a validator judges only proofs. */
    record AddValidator(
            String name,
            VoteKey.@Nullable Claim voteKey,
            @JsonUnwrapped NodeSettings settings) implements Registration {}

    /** From the node's delegate wallet. */
    sealed interface SettingsUpdate extends Input {
        NodeId id();

        NodeSettings settings();
    }

    record UpdateBlobberSettings(NodeId id, @JsonUnwrapped NodeSettings settings) implements SettingsUpdate {}

    record UpdateValidatorSettings(NodeId id, @JsonUnwrapped NodeSettings settings) implements SettingsUpdate {}

    record BlobberHealthCheck() implements Input {}

    record ValidatorHealthCheck() implements Input {}

    /** A node's notice that it is stopping. Its next health check ends it. */
    record GoOffline() implements Input {}

    /** A blobber's notice that its disk is not mounted. Its next health check ends it. */
    record DiskAway() implements Input {}

    /** From the blobber's delegate wallet, or the operator. */
    record DrainNode(NodeId id, boolean draining) implements Input {}

    /** The ledger's own call, for a blobber that has stayed offline while it holds data. */
    record RemoveNode(NodeId id, long forfeitPercent) implements Input {}

    /** A blobber's own report that some of its slot is damaged. */
    record ReportLoss(AllocationId allocationId) implements Input {}

    /** A reader's report that a slot served wrong blocks, or none. The ledger then asks for them itself. */
    record ReportBadBlocks(AllocationId allocationId, int slot, Hash pathHash, long firstBlock, int blocks)
            implements Input {}

    /** From a repair's target: the files that it is stuck on, or that another must take the order over. */
    record RepairFailed(String repairId, List<MissingShard> files, boolean handOver) implements Input {}

    sealed interface StakeCall extends Input {
        int providerType();

        NodeId providerId();

        default Role role() {
            return Role.ofProviderType(providerType());
        }
    }

    record StakePoolLock(int providerType, NodeId providerId) implements StakeCall {}

    record StakePoolUnlock(int providerType, NodeId providerId) implements StakeCall {}

    record CollectReward(int providerType, NodeId providerId) implements StakeCall {}

    /**
     * Without {@code blobbers} the ledger chooses. {@code signedRequests} rules out bare Züs header signatures. With
     * {@code fundFromWallet}, whatever the transaction's value lacks to cover the offers comes from the wallet.
     * {@code allowSameMachine} accepts slots that the loss of one failure domain would leave too few of.
     */
    record NewAllocation(
            int dataShards,
            int parityShards,
            long size,
            String ownerId,
            List<NodeId> blobbers,
            @Nullable PriceRange readPriceRange,
            @Nullable PriceRange writePriceRange,
            boolean fileOptionsChanged,
            int fileOptions,
            boolean signedRequests,
            boolean fundFromWallet,
            @Nullable Long termSeconds,
            @Nullable Boolean autoRenew,
            boolean primary,
            boolean encrypted,
            boolean allowSameMachine,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Lineage replaces)
            implements Input {

        public static NewAllocation of(Layout layout, long size, List<NodeId> blobbers, boolean signedRequests) {
            return of(layout, size, blobbers, signedRequests, null);
        }

        public static NewAllocation of(
                Layout layout, long size, List<NodeId> blobbers, boolean signedRequests, @Nullable Lineage replaces) {
            return new NewAllocation(
                    layout.data(),
                    layout.parity(),
                    size,
                    "",
                    blobbers,
                    null,
                    null,
                    false,
                    0,
                    signedRequests,
                    true,
                    null,
                    null,
                    false,
                    false,
                    false,
                    replaces);
        }

        public NewAllocation lasting(@Nullable Long seconds, boolean renews) {
            return new NewAllocation(
                    dataShards,
                    parityShards,
                    size,
                    ownerId,
                    blobbers,
                    readPriceRange,
                    writePriceRange,
                    fileOptionsChanged,
                    fileOptions,
                    signedRequests,
                    fundFromWallet,
                    seconds,
                    renews,
                    primary,
                    encrypted,
                    allowSameMachine,
                    replaces);
        }

        public NewAllocation within(@Nullable PriceRange reads, @Nullable PriceRange writes) {
            return new NewAllocation(
                    dataShards,
                    parityShards,
                    size,
                    ownerId,
                    blobbers,
                    reads,
                    writes,
                    fileOptionsChanged,
                    fileOptions,
                    signedRequests,
                    fundFromWallet,
                    termSeconds,
                    autoRenew,
                    primary,
                    encrypted,
                    allowSameMachine,
                    replaces);
        }

        public NewAllocation with(boolean withPrimary, boolean withEncryption) {
            return with(withPrimary, withEncryption, allowSameMachine);
        }

        public NewAllocation allowingSameMachine(boolean allowed) {
            return with(primary, encrypted, allowed);
        }

        private NewAllocation with(boolean withPrimary, boolean withEncryption, boolean allowed) {
            return new NewAllocation(
                    dataShards,
                    parityShards,
                    size,
                    ownerId,
                    blobbers,
                    readPriceRange,
                    writePriceRange,
                    fileOptionsChanged,
                    fileOptions,
                    signedRequests,
                    fundFromWallet,
                    termSeconds,
                    autoRenew,
                    withPrimary,
                    withEncryption,
                    allowed,
                    replaces);
        }

        /** The slots, a primary's last. */
        public List<Integer> slots() {
            return IntStream.concat(
                            IntStream.range(0, layout().slots()),
                            primary ? IntStream.of(Layout.PRIMARY) : IntStream.empty())
                    .boxed()
                    .toList();
        }

        public Layout layout() {
            return new Layout(dataShards, parityShards);
        }

        public long term() {
            return requireNonNullElse(termSeconds, PriceRange.TIME_UNIT_SECONDS);
        }

        public PriceRange reads() {
            return requireNonNullElse(readPriceRange, PriceRange.ANY);
        }

        public PriceRange writes() {
            return requireNonNullElse(writePriceRange, PriceRange.ANY);
        }
    }

    sealed interface AllocationCall extends Input {
        AllocationId allocationId();
    }

    /** What is left out stays as it is. */
    record UpdateAllocation(
            AllocationId allocationId,
            @Nullable Long size,
            long extendSeconds,
            @Nullable Boolean autoRenew) implements AllocationCall {}

    /** A Züs client's form of the same. {@code size} is the room to add. */
    record ZusUpdateAllocation(
            @JsonProperty("id") AllocationId allocationId,
            long size,
            boolean extend,
            String ownerId,
            String addBlobberId,
            String removeBlobberId,
            boolean setThirdPartyExtendable,
            boolean fileOptionsChanged)
            implements AllocationCall {}

    record WritePoolLock(AllocationId allocationId) implements AllocationCall {}

    /** The ledger's own call, when an allocation is due for new prices, renewal, expiry or its end. A protected one renews that many seconds earlier. */
    record ReviewAllocation(AllocationId allocationId, long protectedSeconds) implements AllocationCall {}

    /** Ends an allocation, before or after its expiry. */
    sealed interface Ending extends AllocationCall {}

    /** With {@code unfinishedCopy} the ledger refuses it unless the allocation is still the copy of a recode. */
    record CancelAllocation(
            AllocationId allocationId,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean unfinishedCopy) implements Ending {
        public CancelAllocation(AllocationId allocationId) {
            this(allocationId, false);
        }
    }

    record FinalizeAllocation(AllocationId allocationId) implements Ending {}

    /** Takes back the owner's call to end it. */
    record ResumeAllocation(AllocationId allocationId) implements AllocationCall {}

    /** Has the slot of {@code from} moved: to {@code to}, or with an empty id to a blobber that the ledger chooses. */
    record ReplaceBlobber(AllocationId allocationId, NodeId from, NodeId to, boolean allowSameMachine)
            implements AllocationCall {}

    /** The owner's record of a commit. {@code acknowledged} lists the ids of the blobbers that took it. */
    record CommitObjects(
            AllocationVersion version,
            List<ObjectChange> changes,
            Map<RemotePath, String> fileIdMeta,
            List<NodeId> acknowledged)
            implements Input {}

    /** Undoes the latest commit. {@code acknowledged} lists the ids of the blobbers that still hold what it replaced. */
    record RollbackObjects(AllocationVersion version, List<NodeId> acknowledged) implements Input {}

    /** From a blobber, for an allocation that was made after the backup from which the ledger was restored. */
    record RestoreAllocation(RecordedVersion first) implements Input {}

    /** From a blobber: the {@code latest} version that it knows to have been recorded, and those that the ledger needs next. */
    record RestoreVersions(RecordedVersion latest, List<RecordedVersion> versions) implements Input {}

    sealed interface Adoption extends Input permits AdoptionCall {}

    record AddShare(Share share) implements Input {}

    /** Ends every share of that path with that client. */
    record RevokeShare(AllocationId allocationId, Hash pathHash, String clientId) implements Input {}

    /** Without a target, the pool is the sender's. */
    record ReadPoolLock(String targetId) implements Input {}

    /** Changes nothing, since every wallet has a read pool. A Züs client asks for one. */
    record NewReadPool() implements Input {}

    record ReadPoolUnlock() implements Input {}

    record ReadRedeem(ReadMarker readMarker) implements Input {}

    /**
     * Redeems a marker. {@code chainData} holds the raw roots between the last redeemed marker and this one. The seals are
     * over the manifests that the blobber made itself, for this marker's tree and for the one before.
     */
    record CommitConnection(WriteMarker writeMarker, byte[] chainData, Hash seal, Hash previousSeal) implements Input {
        public static final int MAX_ROOTS = 32;
    }

    /** The ledger's own call. The round's seed is in it, so nobody can work out the challenge beforehand. */
    record GenerateChallenge(long round, long seed) implements Input {}

    /** {@code missing} is the blobber's own report that it could not read the shard. */
    record ChallengeResponse(String challengeId, List<ValidationTicket> validationTickets, boolean missing)
            implements Input {}

    /** A blobber's passes that are too few to settle a challenge. They excuse it if the validators that it lacks were down. */
    record ShowTickets(String challengeId, List<ValidationTicket> validationTickets) implements Input {}

    /** The ledger's own call, which settles the challenges whose time is up. */
    record ExpireChallenges(long round) implements Input {}

    /** Asks the ledger to countersign the tree that a blobber has rebuilt. */
    record RepairMarker(String repairId, WriteMarker.Tree tree, Hash seal, List<MissingShard> gaps) implements Input {}

    /** From any wallet, with the fee as its value. What is left out is drawn at random. */
    record ChallengeAvailability(
            AllocationId allocationId,
            Hash pathHash,
            @Nullable Integer slot,
            @Nullable Long piece) implements Input {}

    /** The ledger's own call, for a random piece and for those that are to be challenged again. */
    record DrawAvailability(long round, long seed) implements Input {}

    /** The signers' salts and the validators' lists decide only who is paid. */
    record AttestAvailability(
            Attestation attestation,
            List<String> salts,
            List<CommitmentList> witnesses,
            @Nullable Finding finding) implements Input {}

    /** The ledger's own call, which ends the availability challenges that can have no verdict any more. */
    record CloseAvailability(long round) implements Input {}
}
