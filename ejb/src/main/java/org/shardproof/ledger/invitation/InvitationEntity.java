package org.shardproof.ledger.invitation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.invitation.Invitation;

/** One invitation. */
@Entity
@Table(name = "invitation")
public class InvitationEntity {
    @Id
    private String id;

    @SuppressWarnings("UnusedVariable") // Only a query reads it.
    private long created;

    @Column(name = "invitation_json")
    private String body;

    protected InvitationEntity() {}

    InvitationEntity(Invitation invitation, long created) {
        this.id = invitation.id().hex();
        this.created = created;
        this.body = Json.text(invitation);
    }

    Invitation invitation() {
        return Json.parse(body, Invitation.class);
    }

    void set(Invitation invitation) {
        body = Json.text(invitation);
    }
}
