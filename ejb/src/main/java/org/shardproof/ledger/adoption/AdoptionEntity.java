package org.shardproof.ledger.adoption;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.AllocationEvidence;

/** An allocation that waits to be adopted, with the evidence that each blobber has handed in. */
@Entity
@Table(name = "adoption")
public class AdoptionEntity {
    /** {@code unserved} says that the blobber has failed to serve the records of its version. */
    record Submission(NodeId blobberId, AllocationEvidence evidence, boolean unserved) {}

    record Submissions(List<Submission> all) {}

    @Id
    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "owner_id")
    private String ownerId;

    /** When a blobber was last heard from for the first time. */
    @Column(name = "heard_round")
    private long heardRound;

    /** The digest of the version whose records are being copied, or have been. */
    @Column(name = "version_hash")
    private String versionHash = "";

    @Column
    private boolean copied;

    @Column(name = "evidence_json")
    private String submissions;

    protected AdoptionEntity() {}

    AdoptionEntity(AllocationEvidence first) {
        this.allocationId = first.allocationId().hex();
        this.ownerId = first.request().clientId();
        this.submissions = Json.text(new Submissions(List.of()));
    }

    AllocationId allocationId() {
        return new AllocationId(allocationId);
    }

    String ownerId() {
        return ownerId;
    }

    long heardRound() {
        return heardRound;
    }

    List<Submission> submissions() {
        return Json.parse(submissions, Submissions.class).all();
    }

    /** In place of the same blobber's earlier one. */
    void add(NodeId blobberId, AllocationEvidence evidence, long round) {
        List<Submission> all = new ArrayList<>(submissions());
        boolean unserved =
                all.stream().anyMatch(earlier -> earlier.blobberId().equals(blobberId) && earlier.unserved());
        if (!all.removeIf(earlier -> earlier.blobberId().equals(blobberId))) {
            heardRound = round;
        }
        all.add(new Submission(blobberId, evidence, unserved));
        submissions = Json.text(new Submissions(all));
    }

    void noteUnserved(List<NodeId> blobberIds) {
        submissions = Json.text(new Submissions(submissions().stream()
                .map(one -> new Submission(
                        one.blobberId(), one.evidence(), one.unserved() || blobberIds.contains(one.blobberId())))
                .toList()));
    }

    boolean isCopying(AllocationVersion version) {
        return versionHash.equals(version.digest().hex());
    }

    boolean hasCopied(AllocationVersion version) {
        return copied && isCopying(version);
    }

    void noteCopy(AllocationVersion version, boolean complete) {
        versionHash = version.digest().hex();
        copied = complete;
    }

    void postpone() {
        copied = false;
    }
}
