package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;

/** What stood at a path before an allocation's latest commit: a record, or nothing. */
@Entity
@Table(name = "object_undo")
public class UndoEntity {
    @Id
    @Column(name = "lookup_hash")
    private String lookupHash;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "record_json")
    private @Nullable String body;

    protected UndoEntity() {}

    UndoEntity(AllocationId allocationId, Hash lookupHash, @Nullable ObjectRecord earlier) {
        this.lookupHash = lookupHash.hex();
        this.allocationId = allocationId.hex();
        this.body = earlier == null ? null : Json.text(earlier);
    }
}
