package org.shardproof.blobber.evidence;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.AllocationEvidence;

/** One allocation's evidence. */
@Entity
@Table(name = "evidence")
public class EvidenceEntity {
    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "owner_id")
    private String ownerId;

    @Column(name = "evidence_json")
    private String body;

    protected EvidenceEntity() {}

    EvidenceEntity(AllocationEvidence evidence) {
        this.allocationId = evidence.allocationId().hex();
        this.ownerId = evidence.request().clientId();
        this.body = Json.text(evidence);
    }

    AllocationEvidence evidence() {
        return Json.parse(body, AllocationEvidence.class);
    }
}
