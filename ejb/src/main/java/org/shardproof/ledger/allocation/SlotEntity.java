package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Outcome;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;

/** One slot of an allocation: who holds it, how much of the allocation they have, and what is held against it. */
@Entity
@Table(name = "slot")
public class SlotEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "slot_index")
    private int slotIndex;

    @Column(name = "blobber_id")
    private String blobberId;

    @Column(name = "held_since")
    private long heldSince;

    @Column
    private long used;

    /** Without object records there is nothing to seal the slot against, or to rebuild it to. */
    @Column
    private boolean recorded;

    @Column(name = "marker_json")
    private @Nullable String marker;

    /** Set while the redeemed marker is one that the ledger signed. */
    @Column(name = "marker_repair_id")
    private String markerRepairId = "";

    /** The version that the blobber has, by the owner's word or its own. */
    @Column(name = "held_version")
    private long heldVersion;

    /** The version that it has shown by redeeming the matching marker. */
    @Column(name = "sealed_version")
    private long sealedVersion;

    @Column
    private boolean behind;

    @Column(name = "unsealed_since")
    private long unsealedSince;

    @Enumerated(EnumType.STRING)
    @Column
    private RepairOrder.@Nullable Reason damage;

    @Column
    private boolean unverified;

    @Column
    private int unanswered;

    @Column(name = "order_json")
    private @Nullable String openOrder;

    /** The round in which the ledger first countersigned the open order's tree, or 0. */
    @Column(name = "countersigned_in")
    private long countersignedIn;

    @Column
    private boolean closed;

    @Column
    private long rebuilds;

    /** The blobber's own seal for the tree of its last redeemed marker, and for the tree before that. */
    @Column
    private String seal = "";

    @Column(name = "previous_seal")
    private String previousSeal = "";

    @Column(name = "trouble_json")
    private @Nullable String trouble;

    protected SlotEntity() {}

    SlotEntity(AllocationEntity allocation, int index, String blobberId) {
        this.allocationId = allocation.id();
        this.recorded = allocation.isRecorded();
        this.id = allocationId + ":" + index;

        this.slotIndex = index;
        this.blobberId = blobberId;
        this.heldSince = allocation.startTime();
    }

    public String id() {
        return id;
    }

    public String allocationId() {
        return allocationId;
    }

    public int index() {
        return slotIndex;
    }

    public String blobberId() {
        return blobberId;
    }

    public boolean isPrimary() {
        return slotIndex == Layout.PRIMARY;
    }

    public boolean isClosed() {
        return closed;
    }

    public long rebuilds() {
        return rebuilds;
    }

    public boolean hasSealed(long version) {
        return sealedVersion >= version;
    }

    /** What a check finds outweighs what the holder reported. */
    public void found(RepairOrder.Reason reason) {
        damage = damage == null || damage == RepairOrder.Reason.REPORTED_LOSS ? reason : damage;
    }

    public boolean isBehind() {
        return behind;
    }

    /** Whether it has passed no challenge since it was rebuilt. */
    public boolean isUnverified() {
        return unverified;
    }

    public boolean isDamaged() {
        return damage != null;
    }

    public boolean hasReportedLoss() {
        return damage == RepairOrder.Reason.REPORTED_LOSS;
    }

    public RepairObstacles trouble() {
        return trouble == null ? RepairObstacles.NONE : Json.parse(trouble, RepairObstacles.class);
    }

    public void setTrouble(RepairObstacles now) {
        trouble = now.isNone() ? null : Json.text(now);
    }

    public String markerRepairId() {
        return markerRepairId;
    }

    public @Nullable WriteMarker marker() {
        return marker == null ? null : Json.parse(marker, WriteMarker.class);
    }

    public @Nullable RepairOrder order() {
        return openOrder == null ? null : Json.parse(openOrder, RepairOrder.class);
    }

    public void setOrder(@Nullable RepairOrder order) {
        openOrder = order == null ? null : Json.text(order);
        countersignedIn = 0;
    }

    public void countersigned(long round) {
        countersignedIn = countersignedIn > 0 ? countersignedIn : round;
    }

    public long countersignedIn() {
        return countersignedIn;
    }

    /** Whether another blobber may take the slot at any moment, with a tree that lacks what is written from now on. */
    boolean isLeaving() {
        RepairOrder order = order();
        return countersignedIn > 0 && order != null && !order.targetId().equals(blobberId);
    }

    /** The state of the shards that were written in that version. */
    public SlotState state(boolean holderOnline, long version) {
        if (holderOnline && damage == null && version <= heldVersion) {
            return unverified ? SlotState.VERIFYING : SlotState.HEALTHY;
        } else if (openOrder != null) {
            return SlotState.REPAIRING;
        } else if (!holderOnline) {
            return SlotState.OFFLINE;
        }
        return damage == null ? SlotState.BEHIND : SlotState.DAMAGED;
    }

    public long heldVersion() {
        return heldVersion;
    }

    /** Why the slot needs a repair now, if it does. A blobber that is away for a short while costs no traffic. */
    public Optional<RepairOrder.Reason> need(NodeEntity holder, long round, Settings settings) {
        if (!recorded) {
            return Optional.empty();
        } else if (damage != null) {
            return Optional.of(damage);
        } else if (!holder.isOnline(round)) {
            return round - holder.healthyUntil() > settings.get(Setting.OFFLINE_GRACE_ROUNDS)
                    ? Optional.of(RepairOrder.Reason.OFFLINE)
                    : Optional.empty();
        }
        if (holder.isDraining()) {
            return Optional.of(RepairOrder.Reason.DRAIN);
        }
        return behind ? Optional.of(RepairOrder.Reason.MISSED_COMMIT) : Optional.empty();
    }

    /** A pass does not clear a failed challenge: the next draw may simply have missed the bad shard. */
    public void record(Outcome outcome, Settings settings) {
        switch (outcome) {
            case PROVED -> {
                unverified = false;
                // Only by one, or a blobber could answer for what it still has and keep silent on the rest.
                unanswered = Math.max(0, unanswered - 1);
            }
            case WRONG, MISSING -> damage = RepairOrder.Reason.FAILED_CHALLENGE;
            case TIMED_OUT -> {
                unanswered++;
                if (damage == null && unanswered >= settings.get(Setting.CHALLENGE_UNANSWERED_LIMIT)) {
                    damage = RepairOrder.Reason.UNANSWERED_CHALLENGES;
                }
            }
            case OFFLINE, NO_LONGER_OWED, CANCELLED -> {}
        }
    }

    /** Hands the slot to the blobber that rebuilt it as of {@code version}. */
    public void rebuilt(
            RepairOrder order, WriteMarker repairMarker, String repairSeal, long version, AllocationEntity allocation) {
        // Catching up leaves alone what the holder had, so a sample or an availability challenge of that still stands.
        rebuilds += order.isCatchUp() ? 0 : 1;
        // A holder takes commits from the moment that it switches trees, which is before it redeems the marker.
        boolean writtenOn = order.targetId().equals(blobberId) && !behind && heldVersion > version;
        seal = repairSeal;
        blobberId = order.targetId();
        marker = Json.text(repairMarker);
        markerRepairId = order.id();
        used = repairMarker.chainSize();
        holdsOnly(version, allocation.contentVersion());
        if (writtenOn) {
            committed(allocation.contentVersion(), true, countersignedIn);
        }
        damage = order.isCatchUp() ? damage : null;
        // A proof could fall on a file that the holder is known to lack.
        unverified = trouble().gaps().isEmpty();
        // Or a holder could wipe its silence off the record by missing a commit.
        unanswered = order.isCatchUp() ? unanswered : 0;
        setOrder(null);
    }

    /** Stops believing the owner's word for a blobber that has not redeemed its marker in time. */
    public void expireSeal(Round round, AllocationEntity allocation) {
        if (unsealedSince > 0 && round.isPast(unsealedSince, Setting.SEAL_GRACE_ROUNDS)) {
            holdsOnly(sealedVersion, allocation.contentVersion());
            behind = true;
        }
    }

    /** Leaves nothing to challenge or to repair. */
    public void close() {
        closed = true;
        trouble = null;
        recorded = false;
        used = 0;
        unverified = false;
    }

    /** It only ever grows, whatever the clock does, since a former holder compares it with its own. */
    public void heldFrom(long time) {
        heldSince = Math.max(heldSince + 1, time);
    }

    long heldSince() {
        return heldSince;
    }

    long used() {
        return used;
    }

    /** Whether the holder's tree is, or may be about to become, a rebuild of that version. */
    boolean isRebuiltTo(AllocationVersion version) {
        WriteMarker last = marker();
        return openOrder != null
                || (last != null
                        && !markerRepairId.isEmpty()
                        && last.allocationRoot().equals(version.root(slotIndex)));
    }

    void committed(AllocationEntity allocation, boolean acknowledged, long round) {
        committed(allocation.contentVersion(), acknowledged, round);
        sealIfMatching(allocation);
    }

    private void committed(long version, boolean acknowledged, long round) {
        behind = !acknowledged;
        if (acknowledged) {
            heldVersion = version;
            unsealedSince = unsealedSince > 0 ? unsealedSince : round;
        }
    }

    void redeemed(Input.CommitConnection redemption, long total, AllocationEntity allocation, long round) {
        marker = Json.text(redemption.writeMarker());
        seal = redemption.seal();
        previousSeal = redemption.previousSeal();
        markerRepairId = "";
        used = total;
        // Under steady writing a blobber is always a marker short; what counts is that it keeps up.
        unsealedSince = recorded ? round : 0;
        sealIfMatching(allocation);
    }

    /** The blobber computed its root and its seal from the bytes it received, so a match seals every shard below them. */
    private void sealIfMatching(AllocationEntity allocation) {
        WriteMarker last = marker();
        AllocationVersion version = allocation.version();
        // A holder that is switching to a rebuilt tree may have given up the one that its last marker is for.
        if (last == null || (countersignedIn > 0 && !isLeaving())) {
            return;
        }
        boolean isAt = last.allocationRoot().equals(version.root(slotIndex)) && seal.equals(version.seal(slotIndex));
        boolean wasAt =
                version.isOvertakenBy(last, slotIndex, allocation.owner().id())
                        && previousSeal.equals(version.seal(slotIndex));
        if (isAt || wasAt) {
            holdsOnly(allocation.contentVersion(), allocation.contentVersion());
        }
    }

    private void holdsOnly(long version, long latest) {
        heldVersion = version;
        sealedVersion = version;
        behind = version < latest;
        unsealedSince = 0;
    }
}
