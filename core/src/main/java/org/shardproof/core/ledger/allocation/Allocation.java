package org.shardproof.core.ledger.allocation;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;

/**
 * An owner's space on the network, with the blobber and state of each slot. {@code previousVersion} is the one that a
 * rollback would restore. While it is {@code restoring}, the ledger knows that it has lost later versions.
 * {@code blobbers} is in slot order, like the details, with a primary last. {@code request} is the transaction that made it, which is left out for a Züs client.
 * {@code ledgerStarted} is when the server that answers started, in milliseconds, which tells a client that it may have been restored since.
 */
public record Allocation(
        AllocationId id,
        int dataShards,
        int parityShards,
        long size,
        long startTime,
        String ownerId,
        String ownerPublicKey,
        boolean signedRequests,
        int fileOptions,
        @Nullable Transaction request,
        AllocationVersion version,
        @Nullable AllocationVersion previousVersion,
        boolean restoring,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Cancellation cancellation,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Withdrawal withdrawal,
        @JsonUnwrapped Funding funding,
        List<Slot> blobberDetails,
        List<ProviderInfo> blobbers,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) long ledgerStarted) {
    public static final String EXPIRED_ADVICE =
            "the allocation has expired, so it takes no more data; its files can still be read, and 'shardproof allocation extend' renews it";

    public static final String RESTORING_ADVICE =
            "the ledger was restored from a backup, and has yet to get the allocation's later versions back from its blobbers; try again shortly, and see 'shardproof status'";

    public enum State {
        ACTIVE,
        /** In its grace period: it is kept, read and repaired, and can be renewed. */
        EXPIRED,
        FINALIZED,
        CANCELED;

        /** Its blobbers are paid off, and delete its data. */
        public boolean isClosed() {
            return this == FINALIZED || this == CANCELED;
        }

        /** What an open one is once it has ended. */
        public State ended() {
            return this == ACTIVE ? CANCELED : FINALIZED;
        }

        public void checkOpen() {
            ShardproofException.require(
                    !isClosed(),
                    ErrorCode.ALLOCATION_EXPIRED,
                    "the allocation is " + wire() + ", and its data is gone");
        }

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@code graceEndsInRound} is 0 unless it has expired. */
    public record Funding(
            State state,
            long expirationDate,
            long termSeconds,
            boolean autoRenew,
            long graceEndsInRound,
            PriceRange readPriceRange,
            PriceRange writePriceRange,
            long writePool,
            long movedToChallenge,
            long movedBack,
            long movedToValidators,
            Stats stats) {}

    /** A slot's prices hold until {@code offerEnds}. */
    public record Prices(long readPrice, long writePrice, long offerEnds) {}

    public record SlotFunding(AllocationId allocationId, long size, Prices terms, long challengePool, Stats stats) {}

    /**
     * {@code redeemed} is the blobber's last marker that the ledger has; {@code repair} the slot's open order. The
     * blobber lacks the shards with the roots in {@code gaps}, which could not be rebuilt, and which the slot's former holders may still have.
     * {@code heldSince} is when the blobber got the slot, or last had it repaired.
     */
    public record Slot(
            int slot,
            NodeId blobberId,
            String name,
            String url,
            SlotState state,
            @Nullable WriteMarker redeemed,
            @Nullable RepairOrder repair,
            List<Hash> gaps,
            List<PieceChallenge.Party> formers,
            long heldSince,
            @JsonUnwrapped SlotFunding funding) {

        public PieceChallenge.Party party() {
            return new PieceChallenge.Party(blobberId, name, url);
        }

        /** Whether the ledger has adopted it with data, and has yet to learn its holder's latest marker. */
        public boolean awaitsMarker() {
            return redeemed == null && funding.stats().usedSize() > 0;
        }
    }

    /** Züs clients put this in a blobber's routes. Here it is always the id. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public AllocationId tx() {
        return id;
    }

    /** In nanoseconds. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public long timeUnit() {
        return Duration.ofSeconds(PriceRange.TIME_UNIT_SECONDS).toNanos();
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public boolean finalized() {
        return funding.state().isClosed();
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public boolean canceled() {
        return funding.state() == State.CANCELED;
    }

    public void checkNotCancelled() {
        if (cancellation != null) {
            throw new ShardproofException(ErrorCode.INVALID_OPERATION, "the allocation " + cancellation.advice(id));
        }
    }

    /** Whether it has neither ended nor been cancelled. */
    public boolean isInUse() {
        return !finalized() && cancellation == null;
    }

    /** A Züs client sends the ledger no object records, so the ledger knows only the markers of its allocations. */
    public boolean isRecorded() {
        return signedRequests;
    }

    /** Read from the owner's signed request. Otherwise a dishonest ledger could have files sent unencrypted. */
    public boolean isEncrypted() {
        if (request == null) {
            return signedRequests;
        }
        checkSigned(request);
        return request.input() instanceof Input.NewAllocation terms && terms.encrypted();
    }

    public Lineage lineage() {
        Lineage lineage = request == null ? new Lineage(List.of(), startTime, 0) : Lineage.of(request);
        if (request != null && !lineage.earlier().isEmpty()) {
            checkSigned(request);
        }
        return lineage;
    }

    /** Of the ledger's list. One that has been recoded keeps the place of its first. */
    public static List<Allocation> oldestFirst(List<Allocation> owned) {
        return owned.stream().allMatch(one -> one.lineage().earlier().isEmpty())
                ? owned
                : owned.stream()
                        .sorted(Comparator.comparing(
                                Allocation::lineage,
                                Comparator.comparingLong(Lineage::created).thenComparingLong(Lineage::nonce)))
                        .toList();
    }

    /** The id that it had before any recode. */
    public AllocationId firstId() {
        return lineage().earlier().stream().findFirst().orElse(id);
    }

    private void checkSigned(Transaction request) {
        ShardproofException.require(
                AllocationId.of(request.hash()).equals(id)
                        && request.clientId().equals(owner().id())
                        && request.isAuthentic(),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger's account of how the allocation was made is not signed by its owner");
    }

    /** Whether a blobber's marker is for a commit that the ledger has not recorded, or has seen rolled back. */
    public boolean isOvertakenBy(WriteMarker marker, int slot) {
        return version.isOvertakenBy(marker, slot, ownerId);
    }

    public Layout layout() {
        return new Layout(dataShards, parityShards);
    }

    public PublicKey owner() {
        return new PublicKey(ownerPublicKey);
    }

    public boolean hasPrimary() {
        return blobberDetails.size() > layout().slots();
    }

    /** Whether every slot is healthy and has all its shards, with no repair under way. */
    public boolean isHealthy() {
        return blobberDetails.stream()
                .allMatch(slot -> slot.state() == SlotState.HEALTHY
                        && slot.repair() == null
                        && slot.gaps().isEmpty());
    }

    /** Whether it is healthy, and every blobber has confirmed the latest version. */
    public boolean isHealthyAndConfirmed() {
        return isHealthy()
                && blobberDetails.stream()
                        .allMatch(slot -> slot.redeemed() != null
                                && slot.redeemed().allocationRoot().equals(version.root(slot.slot())));
    }

    public Slot slot(int slot) {
        return blobberDetails.get(slot == Layout.PRIMARY ? layout().slots() : slot);
    }

    /** Whether it was made after the ledger last started, which then cannot have lost anything of it. */
    public boolean madeSince(long ledgerStartMillis) {
        return ledgerStartMillis > 0 && startTime > ledgerStartMillis / 1000;
    }

    /** The holders, in slot order. */
    public List<PieceChallenge.Party> parties() {
        return blobberDetails.stream().map(Slot::party).toList();
    }

    public Optional<Slot> slotOf(NodeId blobberId) {
        return blobberDetails.stream()
                .filter(slot -> slot.blobberId().equals(blobberId))
                .findFirst();
    }

    /** The open order, if any, that tells this blobber to rebuild a slot. */
    public Optional<RepairOrder> repairBy(NodeId blobberId) {
        return blobberDetails.stream()
                .flatMap(slot -> Stream.ofNullable(slot.repair()))
                .filter(order -> order.targetId().equals(blobberId))
                .findFirst();
    }

    public Allocation shownByLedgerOf(long started) {
        return new Allocation(
                id,
                dataShards,
                parityShards,
                size,
                startTime,
                ownerId,
                ownerPublicKey,
                signedRequests,
                fileOptions,
                request,
                version,
                previousVersion,
                restoring,
                cancellation,
                withdrawal,
                funding,
                blobberDetails,
                blobbers,
                started);
    }

    /** It has yet to be signed. */
    public Roster roster(List<String> ledgerUrls, long dated) {
        return new Roster(
                id,
                version.number(),
                dated,
                ledgerUrls,
                new Roster.Terms(size, startTime, funding.expirationDate(), funding.termSeconds(), funding.autoRenew()),
                blobberDetails.stream()
                        .map(slot -> new Roster.Holder(slot.slot(), slot.party(), slot.heldSince(), slot.formers()))
                        .toList(),
                "");
    }

    /** How many blobbers, not counting a primary, must take a commit, so that one can still be lost. */
    public int writeQuorum() {
        return dataShards + 1;
    }
}
