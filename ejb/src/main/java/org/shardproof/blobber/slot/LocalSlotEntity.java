package org.shardproof.blobber.slot;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.Withdrawal;

/** An allocation that this blobber holds a slot of. Markers are numbered from 1. */
@Entity
@Table(name = "holding")
public class LocalSlotEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "terms_json")
    private String terms;

    /** Which rows are the tree. A rebuild writes another tree beside it and then switches. */
    @Column(name = "tree_id")
    private String treeId;

    @Column(name = "latest_marker")
    private long latestMarker;

    @Column(name = "redeemed_marker")
    private long redeemedMarker;

    /** Set until the ledger has been told. */
    @Column(name = "loss_found")
    private boolean lossFound;

    /**
     * The latest that the ledger has said of the slot and of the lease. A ledger that is restored from a backup may
     * know less.
     */
    @Column(name = "held_slot")
    private int heldSlot;

    @Column(name = "held_since")
    private long heldSince;

    @Column(name = "paid_until")
    private long paidUntil;

    @Column(name = "withdrawal_json")
    private @Nullable String withdrawal;

    /** If the allocation is protected: the number of the ledger's version when the latest commit came. */
    @Column(name = "committed_on")
    private long committedOn;

    /** If it is protected: about when the blobber last had the records of the ledger's latest version, in seconds. */
    @Column(name = "current_at")
    private long currentAt;

    protected LocalSlotEntity() {}

    LocalSlotEntity(SlotTerms terms) {
        this.allocationId = terms.allocationId().hex();
        this.terms = Json.text(terms);
        this.treeId = terms.allocationId().hex();
    }

    public SlotTerms terms() {
        return Json.parse(terms, SlotTerms.class);
    }

    public long latestMarker() {
        return latestMarker;
    }

    public void setLossFound(boolean found) {
        lossFound = found;
    }

    public long unredeemed() {
        return latestMarker - redeemedMarker;
    }

    public void redeemed(long number) {
        redeemedMarker = Math.max(redeemedMarker, number);
    }

    /**
     * Whether the ledger gave the slot to its holder after this blobber got it. If not, the ledger was restored from an
     * older backup.
     */
    public boolean hasSuccessorIn(Allocation allocation) {
        return heldSince == 0 || allocation.slot(heldSlot).heldSince() > heldSince;
    }

    /** Empty if the ledger has never named the blobber as a holder. */
    public Optional<Integer> heldSlot() {
        return heldSince == 0 ? Optional.empty() : Optional.of(heldSlot);
    }

    public long paidUntil() {
        return paidUntil;
    }

    public @Nullable Withdrawal withdrawal() {
        return withdrawal == null ? null : Json.parse(withdrawal, Withdrawal.class);
    }

    /** The caller has checked it. One that covers no more than the last changes nothing. */
    public void withdraw(Withdrawal given) {
        if (given.upTo() > Withdrawal.reachOf(withdrawal())) {
            withdrawal = Json.text(given);
        }
    }

    public long committedOn() {
        return committedOn;
    }

    public void setCommittedOn(long version) {
        committedOn = version;
    }

    public long currentAt() {
        return currentAt;
    }

    public void setCurrentAt(long time) {
        currentAt = time;
    }

    /** {@code redeemed} is the number of the ledger's marker. */
    boolean hasLedgerState(Allocation allocation, Allocation.Slot slot, long redeemed) {
        return heldSince >= slot.heldSince()
                && paidUntil >= allocation.funding().expirationDate()
                && redeemedMarker <= redeemed;
    }

    void storeLedgerState(Allocation allocation, Allocation.Slot slot, long redeemed) {
        heldSlot = slot.heldSince() > heldSince ? slot.slot() : heldSlot;
        heldSince = Math.max(heldSince, slot.heldSince());
        paidUntil = Math.max(paidUntil, allocation.funding().expirationDate());
        redeemedMarker = Math.min(redeemedMarker, redeemed);
    }

    void updateTerms(SlotTerms fresh) {
        terms = Json.text(fresh);
    }

    String treeId() {
        return treeId;
    }

    long nextMarker() {
        return ++latestMarker;
    }

    void switchTo(String newTreeId) {
        treeId = newTreeId;
    }
}
