package org.shardproof.ledger.challenge;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.proof.Challenge;

/**
 * A proof challenge that a catch-up ended before it was answered. The blobber has given up the marker that it was for, so the
 * same file gets an availability challenge, which no catch-up ends. Otherwise a blobber could dodge a proof by missing a commit.
 */
@Entity
@Table(name = "follow_up")
public class FollowUpEntity {
    @Id
    @Column(name = "challenge_id")
    private String challengeId;

    @Column(name = "slot_id")
    private String slotId;

    @Column(name = "blobber_id")
    private String blobberId;

    @Column(name = "path_hash")
    private String pathHash;

    protected FollowUpEntity() {}

    FollowUpEntity(Challenge ended, String slotId) {
        this.challengeId = ended.id();
        this.slotId = slotId;
        this.blobberId = ended.blobberId().hex();
        this.pathHash = ended.filePathHash().hex();
    }

    public String challengeId() {
        return challengeId;
    }

    public String slotId() {
        return slotId;
    }

    public NodeId blobberId() {
        return new NodeId(blobberId);
    }

    /** Empty if the ledger had no records of the challenged tree, and so did not know the file. */
    public Hash pathHash() {
        return new Hash(pathHash);
    }
}
