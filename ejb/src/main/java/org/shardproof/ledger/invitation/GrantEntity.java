package org.shardproof.ledger.invitation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** What the operator has given one wallet. */
@Entity
@Table(name = "wallet_grant")
public class GrantEntity {
    @Id
    @SuppressWarnings("UnusedVariable") // It is only looked up by.
    private String id;

    /** The sum of its tokens' sizes. */
    @Column
    private long room;

    /** The coins that tokens have queued for it. */
    @Column(name = "by_token")
    private long byToken;

    /** All coins that have been issued to it, those included. */
    @Column
    private long issued;

    protected GrantEntity() {}

    GrantEntity(String wallet) {
        this.id = wallet;
    }

    long room() {
        return room;
    }

    /** It is not once the operator has issued it credits by hand. */
    boolean isCapped() {
        return room > 0 && issued <= byToken;
    }

    void addRoom(long bytes) {
        room += bytes;
    }

    void addByToken(long coins) {
        byToken += coins;
    }

    void addIssued(long coins) {
        issued += coins;
    }
}
