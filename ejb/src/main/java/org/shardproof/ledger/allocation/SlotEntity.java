package org.shardproof.ledger.allocation;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Outcome;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;

/**
 * One slot of an allocation, and the blobber that holds it. Three state machines run side by side in it: {@link SlotSync},
 * {@link SlotIntegrity} and {@link SlotRepair}. {@link #state} sums them up for users. A closed slot refuses every transition.
 */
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

    /** Whether the ledger has object records, without which there is nothing to confirm the slot against or rebuild it to. */
    @Column
    private boolean recorded;

    @Column(name = "marker_json")
    private @Nullable String marker;

    /** Set while the redeemed marker is one that the ledger signed. */
    @Column(name = "marker_repair_id")
    private String markerRepairId = "";

    /** The blobber's own seal for the tree of its last redeemed marker. The next is for the tree before that. */
    @Column
    private String seal = "";

    @Column(name = "previous_seal")
    private String previousSeal = "";

    @Column
    private long rebuilds;

    @Column(name = "trouble_json")
    private @Nullable String obstacles;

    @Column
    private boolean closed;

    /** The size of the last version that it has confirmed. It owes that, whatever a later marker says. */
    @Column(name = "confirmed_bytes")
    private long confirmedBytes;

    @Embedded
    private SlotIndexing indexing = new SlotIndexing();

    @Embedded
    private SlotSync sync = new SlotSync();

    @Embedded
    private SlotIntegrity integrity = new SlotIntegrity();

    @Embedded
    private SlotRepair repair = new SlotRepair();

    protected SlotEntity() {}

    SlotEntity(AllocationId allocationId, int index, NodeId blobberId, boolean recorded, long heldSince) {
        this.allocationId = allocationId.hex();
        this.recorded = recorded;
        this.id = key(allocationId, index);
        this.slotIndex = index;
        this.blobberId = blobberId.hex();
        this.heldSince = heldSince;
    }

    static String key(AllocationId allocationId, int index) {
        return allocationId + ":" + index;
    }

    public String id() {
        return id;
    }

    public AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    public int index() {
        return slotIndex;
    }

    public NodeId blobberId() {
        return new NodeId(blobberId);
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

    public long used() {
        return used;
    }

    public String markerRepairId() {
        return markerRepairId;
    }

    public @Nullable WriteMarker marker() {
        return marker == null ? null : Json.parse(marker, WriteMarker.class);
    }

    long heldSince() {
        return heldSince;
    }

    public long heldVersion() {
        return sync.heldVersion();
    }

    public boolean hasConfirmed(long version) {
        return sync.confirmedVersion() >= version;
    }

    public boolean isBehind() {
        return sync.state() == SlotSync.State.BEHIND;
    }

    /** Whether it has passed no challenge since it was rebuilt. */
    public boolean isUnverified() {
        return integrity.isUnverified();
    }

    /** Whether a check has found damage, or the holder has reported some. */
    public boolean isDamaged() {
        return integrity.damage().isPresent();
    }

    /** How the damage came to be known, if there is any. */
    public Optional<RepairOrder.Reason> damage() {
        return integrity.damage();
    }

    public boolean hasReportedLoss() {
        return integrity.damage().equals(Optional.of(RepairOrder.Reason.REPORTED_LOSS));
    }

    public @Nullable RepairOrder order() {
        return repair.openOrder();
    }

    public boolean isCountersigned() {
        return repair.state() == SlotRepair.State.COUNTERSIGNED;
    }

    public long countersignedIn() {
        return repair.countersignedIn();
    }

    public RepairObstacles obstacles() {
        return obstacles == null ? RepairObstacles.NONE : Json.parse(obstacles, RepairObstacles.class);
    }

    public void setObstacles(RepairObstacles now) {
        obstacles = now.isNone() ? null : Json.text(now);
    }

    /** The state that users are shown, for the shards that were written in that version. */
    public SlotState state(boolean holderOnline, long version) {
        if (holderOnline && !isDamaged() && version <= heldVersion()) {
            return isUnverified() ? SlotState.VERIFYING : SlotState.HEALTHY;
        } else if (repair.state() != SlotRepair.State.NONE) {
            return SlotState.REPAIRING;
        } else if (!holderOnline) {
            return SlotState.OFFLINE;
        }
        return isDamaged() ? SlotState.DAMAGED : SlotState.BEHIND;
    }

    /** Why the slot needs a repair now, if it does. A blobber that is away for a short while costs no traffic. */
    public Optional<RepairOrder.Reason> repairReason(NodeEntity holder, long round, Settings settings) {
        if (!recorded) {
            return Optional.empty();
        } else if (isDamaged()) {
            return integrity.damage();
        } else if (round - holder.healthyUntil() > settings.get(Setting.OFFLINE_GRACE_ROUNDS)) {
            return Optional.of(RepairOrder.Reason.OFFLINE);
        }
        // Going away must not hold up the operator's drain, or the owner's.
        boolean drained = holder.isOnline(round) ? holder.isDraining() : holder.isDrainedByOperator();
        if (drained || obstacles().unwanted().contains(holder.id())) {
            return Optional.of(RepairOrder.Reason.DRAIN);
        }
        return Optional.of(RepairOrder.Reason.MISSED_COMMIT).filter(reason -> holder.isOnline(round) && isBehind());
    }

    /** Whether another blobber may take the slot at any moment, with a tree that lacks what is written from now on. */
    boolean isLeaving() {
        RepairOrder order = order();
        return isCountersigned() && order != null && !order.targetId().equals(new NodeId(blobberId));
    }

    /** Whether the holder's tree is, or may be about to become, a rebuild of that version. */
    boolean isRebuiltTo(AllocationVersion version) {
        WriteMarker last = marker();
        return repair.state() != SlotRepair.State.NONE
                || (last != null
                        && !markerRepairId.isEmpty()
                        && last.allocationRoot().equals(version.root(slotIndex)));
    }

    void recordCommit(AllocationEntity allocation, boolean acknowledged, long round) {
        checkOpen();
        sync.commit(allocation.contentVersion(), acknowledged, round);
        confirmIfMatching(allocation);
    }

    void redeemMarker(Input.CommitConnection redemption, long usedBytes, AllocationEntity allocation, long round) {
        checkOpen();
        marker = Json.text(redemption.writeMarker());
        seal = redemption.seal().hex();
        previousSeal = redemption.previousSeal().hex();
        markerRepairId = "";
        used = usedBytes;
        if (recorded) {
            sync.redeem(round);
        }
        confirmIfMatching(allocation);
    }

    /** An adopted slot goes on from its holder's latest marker. If that is not the version's, the holder has to catch up. */
    void resume(AdoptionCall.ResumeSlot call, AllocationEntity allocation, long round) {
        WriteMarker latest = call.marker();
        redeemMarker(
                new Input.CommitConnection(latest, new byte[0], call.seal(), call.previousSeal()),
                latest.chainSize(),
                allocation,
                round);
        markerRepairId = call.repairId();
        if (sync.state() != SlotSync.State.CONFIRMED) {
            sync.timeOut();
        }
    }

    /** Stops believing the owner that a blobber has a commit, if it has not redeemed the marker in time. */
    public void timeOutIfUnconfirmed(Round round) {
        checkOpen();
        if (sync.isOverdue(round)) {
            sync.timeOut();
        }
    }

    public void settleChallenge(Outcome outcome, Settings settings) {
        checkOpen();
        integrity.settleChallenge(outcome, settings.get(Setting.CHALLENGE_UNANSWERED_LIMIT));
    }

    /** For a failed sample, or an unavailable piece. */
    public void failCheck(RepairOrder.Reason finding) {
        checkOpen();
        integrity.failCheck(finding);
    }

    public void reportLoss() {
        checkOpen();
        integrity.reportLoss();
    }

    public void orderRepair(RepairOrder order) {
        checkOpen();
        repair.order(order);
    }

    public void countersignRepair(long round) {
        repair.countersign(round);
    }

    public void withdrawRepair() {
        repair.withdraw();
    }

    /** Hands the slot to the blobber that rebuilt it as of {@code version}. The obstacles must be up to date. */
    public void finishRepair(WriteMarker repairMarker, Hash repairSeal, long version, long latestVersion, long time) {
        RepairOrder order = order();
        long countersignedIn = countersignedIn();
        repair.finish();
        // A holder takes commits from the moment that it switches trees, which is before it redeems the marker.
        boolean writtenSince = requireNonNull(order).targetId().equals(new NodeId(blobberId))
                && !isBehind()
                && heldVersion() > version;
        indexing.handOver(blobberId(), order.targetId());
        blobberId = order.targetId().hex();
        // It only ever grows, whatever the clock does, since a former holder compares it with its own.
        heldSince = Math.max(heldSince + 1, time);
        marker = Json.text(repairMarker);
        markerRepairId = order.id();
        seal = repairSeal.hex();
        used = repairMarker.chainSize();
        confirmedBytes = used;
        sync.confirm(version, latestVersion);
        if (writtenSince) {
            sync.commit(latestVersion, true, countersignedIn);
        }
        boolean complete = obstacles().gaps().isEmpty();
        if (order.isCatchUp()) {
            // It is not counted as a rebuild, so an open check of what the holder had before still stands.
            integrity.catchUp(complete);
        } else {
            integrity.rebuild(complete);
            rebuilds++;
        }
    }

    /** Leaves nothing to challenge or to repair. An open order must be withdrawn first. */
    public void close() {
        checkOpen();
        if (repair.state() != SlotRepair.State.NONE) {
            throw new IllegalStateException("slot " + id + " has an open repair order");
        }
        integrity.verify();
        closed = true;
        obstacles = null;
        recorded = false;
        used = 0;
        confirmedBytes = 0;
    }

    @PrePersist
    @PreUpdate
    void beforeWriting() {
        boolean unsettled = isDamaged() || sync.state() != SlotSync.State.CONFIRMED || order() != null;
        indexing.beforeWriting(recorded && (unsettled || obstacles().needsReview(blobberId())));
    }

    /** The blobber computed its root and its seal from the bytes that it received, so a match confirms every shard below them. */
    private void confirmIfMatching(AllocationEntity allocation) {
        WriteMarker last = marker();
        AllocationVersion version = allocation.version();
        // A holder that is switching to a rebuilt tree may have given up the one that its last marker is for.
        if (last == null || (isCountersigned() && !isLeaving())) {
            return;
        }
        boolean isAt = last.allocationRoot().equals(version.root(slotIndex))
                && seal.equals(version.seal(slotIndex).hex());
        boolean wasAt =
                version.isOvertakenBy(last, slotIndex, allocation.owner().id())
                        && previousSeal.equals(version.seal(slotIndex).hex());
        if (isAt || wasAt) {
            sync.confirm(allocation.contentVersion(), allocation.contentVersion());
            confirmedBytes = version.tree(slotIndex).size();
        }
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("slot " + id + " is closed");
        }
    }
}
