package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** The latest version of an allocation that the ledger recorded once, and has lost by being restored from a backup. */
@Entity
@Table(name = "awaited_version")
public class PendingRestoreEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "owner_id")
    private String ownerId;

    @Column(name = "version_number")
    private long number;

    protected PendingRestoreEntity() {}

    PendingRestoreEntity(RecordedVersion latest) {
        this.allocationId = latest.allocationId().hex();
        this.ownerId = latest.ownerId();
        this.number = latest.number();
    }

    AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    String ownerId() {
        return ownerId;
    }

    long number() {
        return number;
    }

    Alert alert(@Nullable AllocationEntity known) {
        String name = "allocation " + allocationId().shortForm();
        return new Alert(
                Alert.Kind.LEDGER_BEHIND,
                allocationId,
                known == null
                        ? name
                                + " was made after the ledger's backup; its blobbers keep its data, and it comes back once they are admitted and staked, and the wallet "
                                + ownerId + " can pay for it again"
                        : name + " had reached version " + number + ", and the restored ledger has version "
                                + known.version().number()
                                + "; its blobbers keep the newer data, and writes and repairs wait until they have handed back the rest");
    }
}
