package org.shardproof.blobber.cleanup;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Cancellation;

/** What the blobber has seen of the end of a slot. Times are in seconds, and 0 stands for never. */
@Entity
@Table(name = "removal")
public class RemovalEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    /** The date of the owner's latest call to end the allocation. */
    @Column(name = "cancelled_at")
    private long cancelledAt;

    /** When the blobber first saw that call. Its date is from the ledger's clock. */
    @Column(name = "cancel_seen_at")
    private long cancelSeenAt;

    /** Whether a rebuild was called off, and may have left shards that no row names. */
    @Column
    private boolean leftovers;

    @Column(name = "taken_back")
    private boolean takenBack;

    @Column(name = "trashed_at")
    private long trashedAt;

    protected RemovalEntity() {}

    RemovalEntity(AllocationId allocationId) {
        this.allocationId = allocationId.hex();
    }

    AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    long trashedAt() {
        return trashedAt;
    }

    void setTrashedAt(long time) {
        trashedAt = time;
    }

    boolean hasLeftovers() {
        return leftovers;
    }

    void setLeftovers(boolean any) {
        leftovers = any;
    }

    long cancelSeenAt() {
        return cancelSeenAt;
    }

    boolean isCancelled() {
        return cancelledAt > 0 && !takenBack;
    }

    /** A signature does not expire, so a call that was taken back could otherwise be shown again. */
    boolean wasTakenBack(Cancellation cancellation) {
        return takenBack && cancellation.request().creationDate() <= cancelledAt;
    }

    boolean isBefore(Cancellation cancellation) {
        return cancelledAt < cancellation.request().creationDate();
    }

    void cancel(Cancellation cancellation, long now) {
        cancelSeenAt = now;
        cancelledAt = cancellation.request().creationDate();
        takenBack = false;
    }

    void takeBack() {
        takenBack = true;
    }
}
