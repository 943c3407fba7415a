package org.shardproof.node.share;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.Share;

/** A registered ticket. The ledger and each blobber keep their own. */
@Entity
@Table(name = "share")
public class ShareEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "path_hash")
    private String pathHash;

    @Column(name = "client_id")
    private String clientId;

    @Column(name = "share_json")
    private String body;

    protected ShareEntity() {}

    ShareEntity(Share share) {
        this.id = share.key();
        this.allocationId = share.allocationId().hex();
        this.pathHash = share.pathHash().hex();
        this.clientId = share.clientId();
        this.body = Json.text(share);
    }

    Share share() {
        return Json.parse(body, Share.class);
    }
}
